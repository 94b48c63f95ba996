// Mounts a file or folder of one tree at a path of another tree.
import { compareText } from "../model/text.js";
import { childPath } from "./tree.js";
import type { FileTree } from "./tree.js";

/**
 * Returns `under` with whatever is at `at` replaced by the file or folder `inner` of `mounted`. `onUse` is called
 * whenever the mounted contents are accessed.
 */
export function mountTree(
  under: FileTree,
  at: string,
  mounted: FileTree,
  inner: string,
  onUse: () => void,
): FileTree {
  const isInside = (path: string) => path === at || path.startsWith(`${at}/`);
  const leadsToMount = (path: string) => path === "" || at.startsWith(`${path}/`);

  function route(path: string): [FileTree, string] {
    if (!isInside(path)) return [under, path];
    onUse();
    return [mounted, path === at ? inner : childPath(inner, path.slice(at.length + 1))];
  }

  function routed<T>(path: string, call: (tree: FileTree, path: string) => T): T {
    return call(...route(path));
  }

  return {
    kind: (path) =>
      leadsToMount(path)
        ? "folder"
        : path === at
          ? mounted.kind(inner)
          : routed(path, (tree, it) => tree.kind(it)),
    list(path) {
      const names = routed(path, (tree, it) => tree.list(it));
      if (!leadsToMount(path)) return names;
      const [next = ""] = at.slice(path === "" ? 0 : path.length + 1).split("/");
      return [...new Set([...names, next])].sort(compareText);
    },
    readLink: (path) => routed(path, (tree, it) => tree.readLink(it)),
    size: (path) => routed(path, (tree, it) => tree.size(it)),
    read: (path) => routed(path, (tree, it) => tree.read(it)),
    head: (path, length) => routed(path, (tree, it) => tree.head(it, length)),
    open: (path) => routed(path, (tree, it) => tree.open(it)),
  };
}
