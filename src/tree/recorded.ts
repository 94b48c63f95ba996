import { parentPath } from "./tree.js";
import type { FileTree } from "./tree.js";

/** A tree that remembers what it was asked. */
export interface RecordedTree extends FileTree {
  /** Whether `other`, which differs from this tree only at `changed`, would have given the same answers. */
  answersAs(other: FileTree, changed: readonly string[]): boolean;
}

export function recordedTree(tree: FileTree): RecordedTree {
  const kindsAsked = new Set<string>();
  const foldersListed = new Set<string>();
  const filesRead = new Set<string>();
  const noted = (paths: Set<string>, path: string) => (paths.add(path), path);

  function answersAt(other: FileTree, file: string): boolean {
    if (filesRead.has(file)) return false;
    // A file that comes or goes may take the folders above it along.
    for (let path = file; path !== "" && tree.kind(path) !== other.kind(path); path = parentPath(path))
      if (kindsAsked.has(path) || foldersListed.has(path) || foldersListed.has(parentPath(path)))
        return false;
    return true;
  }

  return {
    kind: (path) => tree.kind(noted(kindsAsked, path)),
    list: (folder) => tree.list(noted(foldersListed, folder)),
    readLink: (path) => tree.readLink(noted(filesRead, path)),
    size: (path) => tree.size(noted(filesRead, path)),
    read: (path) => tree.read(noted(filesRead, path)),
    head: (path, length) => tree.head(noted(filesRead, path), length),
    open: (path) => tree.open(noted(filesRead, path)),
    answersAs: (other, changed) => changed.every((file) => answersAt(other, file)),
  };
}
