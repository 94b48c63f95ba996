import { InputError } from "../model/errors.js";
import type { FileTree } from "../tree/tree.js";

/** A file is read that a partial clone has not fetched. The message says how to get it. */
export class NotFetched extends InputError {}

/** The top of the monorepo when the GN root is its `engine/src`, and otherwise the GN root itself. */
export interface Top {
  /** Its host path. */
  readonly root: string;
  readonly tree: FileTree;
  /** The path of the GN root in it: `engine/src`, or empty. */
  readonly gnRoot: string;
}

/** The files of a checkout as they are now. */
export interface WorkTree {
  /** The host path of the GN root or, where there is no `.gn`, of the folder that stands in for it. */
  readonly root: string;
  readonly tree: FileTree;
  readonly top: Top;
  /** Whether git may fetch the files that a partial clone lacks. */
  readonly online?: boolean | undefined;
}

/** The files above the GN root that a lint reads, from the top of the monorepo. */
export const TOP_FILES = [
  "DEPS",
  "dev/bots/suite_runners/run_verify_binaries_codesigned_tests.dart",
  "packages/flutter_tools/lib/src/flutter_cache.dart",
];
