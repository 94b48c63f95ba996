// Describes where verified code lies, for the callers that need to read it again.
import type { FileTree } from "../../tree/tree.js";

/** The location of a bundle, binary, package or disk image. */
export interface Place {
  readonly tree: FileTree;
  readonly path: string;
  /** The prefix of the report paths of everything inside the code. */
  readonly prefix: string;
}
