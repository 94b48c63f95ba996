// Records which paths of a tree are accessed, to tell whether a change to other paths can affect the result.
import { parentPath } from "./tree.js";
import type { FileTree } from "./tree.js";

/** A tree that records which of its paths are accessed. */
export interface RecordedTree extends FileTree {
  /** Whether `other`, which differs from this tree only at `changed`, would have given the same answers. */
  hasSameAnswersAs(other: FileTree, changed: readonly string[]): boolean;
}

export function recordedTree(tree: FileTree): RecordedTree {
  const kindsAsked = new Set<string>();
  const foldersListed = new Set<string>();
  const filesRead = new Set<string>();
  const record = (paths: Set<string>, path: string) => (paths.add(path), path);

  function hasSameAnswersAt(other: FileTree, file: string): boolean {
    if (filesRead.has(file)) return false;
    // Adding or removing a file may also add or remove the folders above it.
    for (let path = file; path !== "" && tree.kind(path) !== other.kind(path); path = parentPath(path))
      if (kindsAsked.has(path) || foldersListed.has(path) || foldersListed.has(parentPath(path)))
        return false;
    return true;
  }

  return {
    kind: (path) => tree.kind(record(kindsAsked, path)),
    list: (folder) => tree.list(record(foldersListed, folder)),
    readLink: (path) => tree.readLink(record(filesRead, path)),
    size: (path) => tree.size(record(filesRead, path)),
    read: (path) => tree.read(record(filesRead, path)),
    head: (path, length) => tree.head(record(filesRead, path), length),
    open: (path) => tree.open(record(filesRead, path)),
    hasSameAnswersAs: (other, changed) => changed.every((file) => hasSameAnswersAt(other, file)),
  };
}
