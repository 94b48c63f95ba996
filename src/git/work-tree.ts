// Describes the files of a checkout as they are now, for the code that compares them with git's.
import { InputError } from "../model/errors.js";
import type { FileTree } from "../tree/tree.js";

/** Is thrown on reading a file that a partial clone has not fetched. The message says how to get the file. */
export class NotFetched extends InputError {}

/** The top of the monorepo when the GN root is its `engine/src`, and otherwise the GN root itself. */
export interface Top {
  /** The folder's host path. */
  readonly root: string;
  readonly tree: FileTree;
  /** The GN root's path from this folder, which is `engine/src` or empty. */
  readonly gnRoot: string;
}

/** The files of a checkout as they are now. */
export interface WorkTree {
  /** The host path of the GN root or, when there is no `.gn`, of the folder that is assumed to be the root. */
  readonly root: string;
  readonly tree: FileTree;
  readonly top: Top;
  /** Whether git may fetch the files that a partial clone lacks. */
  readonly online?: boolean | undefined;
}

/** The files above the GN root that a lint reads, as paths from the top of the monorepo. */
export const TOP_FILES = {
  deps: "DEPS",
  cacheList: "dev/bots/suite_runners/run_verify_binaries_codesigned_tests.dart",
  cachePairs: "packages/flutter_tools/lib/src/flutter_cache.dart",
} as const;
