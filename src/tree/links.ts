import { resolve } from "./tree.js";
import type { FileTree } from "./tree.js";

/** Whether following a link leaves the tree, or never ends. A link to nothing inside the tree does neither. */
export function escapes(tree: FileTree, link: string): boolean {
  const filled = {
    kind: (path: string) => tree.kind(path) ?? "folder",
    readLink: (path: string) => tree.readLink(path),
  };
  return resolve(filled, link) === undefined;
}
