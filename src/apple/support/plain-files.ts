// Remembers which files cannot be containers. The search for code reads the start of every file just before the
// search for containers does, and reading it twice would add a sixth to the time for a bundle of small files.
import { formatOf, mayBeImage } from "../../tree/archive/formats.js";
import { baseName } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";

const plainFiles = new WeakMap<FileTree, Set<string>>();
const MAX_PLAIN_FILES = 50_000;

/** Records a file if it cannot be a container. `head` is the file's first `FORMAT_HEAD_BYTES`. */
export function recordIfPlain(tree: FileTree, path: string, head: Buffer): void {
  const recorded = plainFiles.get(tree) ?? new Set();
  plainFiles.set(tree, recorded);
  if (recorded.size < MAX_PLAIN_FILES && !formatOf(baseName(path), head) && !mayBeImage(head))
    recorded.add(path);
}

/** Returns whether a file was recorded as plain, and removes the record to make room for another. */
export function takePlainRecord(tree: FileTree, path: string): boolean {
  return plainFiles.get(tree)?.delete(path) ?? false;
}
