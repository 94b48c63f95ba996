import { compareText } from "../model/text.js";
import { memoryTree } from "./memory.js";
import type { MemoryFile } from "./memory.js";
import { childPath, parentPath } from "./tree.js";
import type { FileTree, NodeKind } from "./tree.js";

/**
 * `under` with some files changed, added or, where the value is undefined, removed. A folder whose files are
 * all removed goes with them, as it does in git.
 */
export function overlayTree(under: FileTree, changes: ReadonlyMap<string, MemoryFile | undefined>): FileTree {
  const written: [string, MemoryFile][] = [];
  const thinned = new Set<string>();
  for (const [path, file] of changes) {
    if (file !== undefined) written.push([path, file]);
    else for (let at = parentPath(path); at !== ""; at = parentPath(at)) thinned.add(at);
  }
  const over = memoryTree(Object.fromEntries(written));
  const owner = (path: string) => (changes.has(path) ? over : under);
  const listings = new Map<string, readonly string[]>();

  function hidden(path: string): boolean {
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
    if (own || hidden(path)) return own;
    const inherited = under.kind(path);
    return inherited === "folder" && thinned.has(path) && list(path).length === 0 ? undefined : inherited;
  }

  return {
    kind,
    list,
    readLink: (path) => owner(path).readLink(path),
    size: (path) => owner(path).size(path),
    read: (path) => owner(path).read(path),
    head: (path, length) => owner(path).head(path, length),
    open: (path) => owner(path).open(path),
  };
}
