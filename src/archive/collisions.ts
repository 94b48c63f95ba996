// Finds the names in a tree that collide when it is unpacked on a Mac.
import type { UnsafeEntry } from "../model/facts/contents.js";
import { childPath } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";

/**
 * Yields the names in one folder that a Mac's file system treats as equal, because it ignores case and
 * Unicode form.
 */
export function* collisionsIn(tree: FileTree, prefix: string): Generator<UnsafeEntry & { why: "collides" }> {
  const pending = [""];
  for (let folder = pending.pop(); folder !== undefined; folder = pending.pop()) {
    const seen = new Map<string, string>();
    for (const name of tree.list(folder)) {
      const path = childPath(folder, name);
      const folded = name.normalize("NFD").toLowerCase();
      const other = seen.get(folded);
      if (other === undefined) seen.set(folded, path);
      else yield { path: childPath(prefix, path), why: "collides", other: childPath(prefix, other) };
      if (tree.kind(path) === "folder") pending.push(path);
    }
  }
}
