// Finds symbolic links that lead out of a tree.
import { resolve } from "./tree.js";
import type { FileTree } from "./tree.js";

/** Whether following a link leaves the tree or loops. A dangling link whose target is inside the tree does neither. */
export function escapes(tree: FileTree, link: string): boolean {
  const withMissingFolders = {
    kind: (path: string) => tree.kind(path) ?? "folder",
    readLink: (path: string) => tree.readLink(path),
  };
  return resolve(withMissingFolders, link) === undefined;
}
