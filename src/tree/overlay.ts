// Applies changes to a tree in memory, without writing to the tree below.
import { compareText } from "../model/text.js";
import { memoryTree } from "./memory.js";
import type { MemoryFile } from "./memory.js";
import { childPath, parentPath } from "./tree.js";
import type { FileTree, NodeKind } from "./tree.js";

/**
 * Returns `under` with some files changed, added or, where the value is undefined, removed. As in git, a folder
 * disappears when all its files are removed.
 */
export function overlayTree(under: FileTree, changes: ReadonlyMap<string, MemoryFile | undefined>): FileTree {
  const written: [string, MemoryFile][] = [];
  const foldersWithRemovals = new Set<string>();
  for (const [path, file] of changes) {
    if (file !== undefined) written.push([path, file]);
    else for (let at = parentPath(path); at !== ""; at = parentPath(at)) foldersWithRemovals.add(at);
  }
  const over = memoryTree(Object.fromEntries(written));
  const treeFor = (path: string) => (changes.has(path) ? over : under);
  const listings = new Map<string, readonly string[]>();

  function isReplaced(path: string): boolean {
    for (let at = path; at !== ""; at = parentPath(at)) if (changes.has(at)) return true;
    return false;
  }

  function list(folder: string): readonly string[] {
    let names = listings.get(folder);
    if (!names) {
      const kept = under.list(folder).filter((name) => kind(childPath(folder, name)));
      names = [...new Set([...kept, ...over.list(folder)])].sort(compareText);
      listings.set(folder, names);
    }
    return names;
  }

  function kind(path: string): NodeKind | undefined {
    const own = over.kind(path);
    if (own || isReplaced(path)) return own;
    const inherited = under.kind(path);
    return inherited === "folder" && foldersWithRemovals.has(path) && list(path).length === 0
      ? undefined
      : inherited;
  }

  return {
    kind,
    list,
    readLink: (path) => treeFor(path).readLink(path),
    size: (path) => treeFor(path).size(path),
    read: (path) => treeFor(path).read(path),
    head: (path, length) => treeFor(path).head(path, length),
    open: (path) => treeFor(path).open(path),
  };
}
