// Builds and searches trees of predicted files.
import { posix } from "node:path";
import type { FileNode, FolderNode, OpaqueNode } from "./file-nodes.js";

export const MAX_LINKS_FOLLOWED = 40;

/** Returns a folder whose children are computed when they are first read. */
export function lazyFolder(list: () => Map<string, FileNode>): FolderNode {
  let children: Map<string, FileNode> | undefined;
  return {
    kind: "folder",
    get children() {
      return (children ??= list());
    },
  };
}

/** Returns the node for `path` below an opaque folder. */
export function opaqueBelow(node: OpaqueNode, path: string): OpaqueNode {
  return node.source === undefined ? node : { ...node, source: posix.join(node.source, path) };
}

/** Returns the node at `path` below `top`. Links are followed within `top`, except in the last component. */
export function descend(top: FileNode, path: string, linksLeft = MAX_LINKS_FOLLOWED): FileNode | undefined {
  const names = path.split("/").filter((name) => name !== "" && name !== ".");
  let node: FileNode | undefined = top;
  for (const [index, name] of names.entries()) {
    if (node?.kind === "link" && linksLeft > 0) {
      return descend(
        top,
        posix.join(...names.slice(0, index), "..", node.target, ...names.slice(index)),
        linksLeft - 1,
      );
    }
    if (node?.kind === "opaque") return opaqueBelow(node, names.slice(index).join("/"));
    if (node?.kind !== "folder") return undefined;
    const unknown: FileNode | undefined = node.incomplete && {
      kind: "opaque",
      cause: node.incomplete,
      expected: false,
    };
    node = node.children.get(name) ?? unknown;
  }
  return node;
}

/**
 * Builds a folder from nodes and their paths. Folders at the same path are merged, and otherwise the last node
 * wins.
 */
export function assemble(nodes: readonly (readonly [path: string, node: FileNode])[]): FolderNode {
  const byName = new Map<string, [string, FileNode][]>();
  let incomplete: FolderNode["incomplete"];
  const add = (path: string, node: FileNode) => {
    const [name = "", ...rest] = path.split("/");
    const group = byName.get(name);
    if (group) group.push([rest.join("/"), node]);
    else byName.set(name, [[rest.join("/"), node]]);
  };

  for (const [path, node] of nodes) {
    if (path !== "") add(path, node);
    else if (node.kind === "opaque") incomplete ??= node.cause;
    else if (node.kind === "folder") {
      incomplete ??= node.incomplete;
      for (const [name, child] of node.children) {
        const source = child.source ?? (node.source && posix.join(node.source, name));
        add(name, {
          ...child,
          source,
          packedAt: child.packedAt ?? node.packedAt,
          maybe: child.maybe ?? node.maybe,
        });
      }
    }
  }

  const children = new Map<string, FileNode>();
  for (const [name, group] of byName) {
    const [rest, last] = group.at(-1) ?? [];
    const standsAlone = last && rest === "" && (group.length === 1 || last.kind !== "folder");
    children.set(name, standsAlone ? last : assemble(group));
  }
  return { kind: "folder", children, incomplete };
}
