// Derives new trees of predicted files from old ones. A node never changes once it is made.
import type { Unknown } from "../../../model/source.js";
import { both, joinSequences, opposite, type Guard } from "../../../python/values/heap.js";
import type { FileNode, FolderNode, OpaqueNode, TextPiece } from "./file-nodes.js";
import { opaqueBelow } from "./folders.js";

export function opaque(cause: Unknown): OpaqueNode {
  return { kind: "opaque", cause, expected: false };
}

export function folderOf(children: Readonly<Record<string, FileNode>> = {}): FolderNode {
  return { kind: "folder", children: new Map(Object.entries(children)) };
}

/** Returns `node` marked as present only where `guard` holds. */
export function conditional<T extends FileNode>(node: T, guard: Guard | undefined): T {
  return guard ? { ...node, maybe: both(guard, node.maybe) } : node;
}

/** Returns the child called `name`. The child inherits the folder's condition (`maybe`). */
export function childOf(node: FileNode, name: string): FileNode | undefined {
  if (node.kind === "opaque") return opaqueBelow(node, name);
  if (node.kind !== "folder") return undefined;
  const child = node.children.get(name) ?? (node.incomplete && opaque(node.incomplete));
  return child && conditional(child, node.maybe);
}

/** Returns a folder that exists unconditionally and holds whatever `node` may have held. */
export function asFolder(node: FileNode | undefined): FolderNode {
  if (node?.kind === "opaque") return { ...folderOf(), incomplete: node.cause };
  if (node?.kind !== "folder") return folderOf();
  if (!node.maybe) return node;
  const children = new Map(
    Array.from(node.children, ([name, child]) => [name, conditional(child, node.maybe)]),
  );
  return { ...node, children, maybe: undefined };
}

/** Returns `top` with `node` at the given path. An undefined `node` removes what is at the path. */
export function withNodeAt(
  top: FileNode | undefined,
  [name, ...rest]: readonly string[],
  node: FileNode | undefined,
): FileNode | undefined {
  if (name === undefined) return node;
  if (!node && top?.kind !== "folder") return top;
  const folder = !node && top?.kind === "folder" ? top : asFolder(top);
  const children = new Map(folder.children);
  const child = withNodeAt(
    children.get(name) ?? (folder.incomplete && node && opaque(folder.incomplete)),
    rest,
    node,
  );
  if (child) children.set(name, child);
  else children.delete(name);
  return { ...folder, children };
}

/** Returns `added` laid over `old`. Two folders are merged, and anything else is replaced. */
export function overlaid(old: FileNode | undefined, added: FileNode): FileNode {
  if (!old) return added;
  if (added.maybe) return joinNodes(added.maybe, overlaid(old, { ...added, maybe: undefined }), old) ?? added;
  if (old.kind === "folder" && added.kind === "opaque") return { ...old, incomplete: added.cause };
  if (added.kind !== "folder" || (old.kind !== "folder" && old.kind !== "opaque")) return added;
  const folder = asFolder(old);
  const children = new Map(folder.children);
  for (const [name, child] of added.children) {
    const marked = {
      ...child,
      addedAt: child.addedAt ?? added.addedAt,
      packedAt: child.packedAt ?? added.packedAt,
    };
    children.set(name, overlaid(children.get(name), marked));
  }
  return { ...folder, children, incomplete: folder.incomplete ?? added.incomplete };
}

function samePiece(a: TextPiece, b: TextPiece | undefined): boolean {
  return (
    a === b || ("text" in a && b !== undefined && "text" in b && a.text === b.text && a.maybe === b.maybe)
  );
}

/** Merges the results of two branches: the node is `yes` where `guard` holds, and `no` where it does not. */
export function joinNodes(
  guard: Guard,
  yes: FileNode | undefined,
  no: FileNode | undefined,
): FileNode | undefined {
  if (yes === no) return yes;
  if (!yes || !no) return yes ? conditional(yes, guard) : no && conditional(no, opposite(guard));
  const condition = yes.maybe ?? no.maybe;
  const maybe = yes.maybe === no.maybe || !condition ? condition : { ...condition };
  if (yes.kind === "folder" && no.kind === "folder") return { ...joinFolders(guard, yes, no), maybe };
  if (yes.kind === "zip" && no.kind === "zip")
    return { ...yes, root: joinFolders(guard, yes.root, no.root), maybe };
  if (yes.kind === "link" && no.kind === "link" && yes.target === no.target) return { ...yes, maybe };
  if (yes.kind === "opaque" && no.kind === "opaque")
    return {
      ...yes,
      expected: yes.expected && no.expected,
      source: yes.source === no.source ? yes.source : undefined,
      maybe,
    };
  if (yes.kind === "binary" && no.kind === "binary") {
    const architectures = yes.architectures.join() === no.architectures.join() ? yes.architectures : [];
    const platform = yes.platform === no.platform ? yes.platform : undefined;
    return { ...yes, type: yes.type === no.type ? yes.type : "other", platform, architectures, maybe };
  }
  if (yes.kind !== "file" || no.kind !== "file") return { ...opaque(guard), maybe };
  const encoding = yes.encoding === no.encoding ? yes.encoding : undefined;
  return { ...yes, encoding, text: yes.text && no.text && joinTexts(guard, yes.text, no.text), maybe };
}

/** Merges two texts line by line, so that what the two branches write never ends up on the same line. */
function joinTexts(guard: Guard, yes: readonly TextPiece[], no: readonly TextPiece[]): TextPiece[] {
  const same = (a: Line, b: Line) =>
    a.length === b.length && a.every((piece, index) => samePiece(piece, b[index]));
  const under = (line: Line, it: Guard) =>
    line.map((piece) => ("text" in piece ? { ...piece, maybe: both(it, piece.maybe) } : piece));
  const lines = joinSequences(guard, linesOf(yes), linesOf(no), same, under);
  return lines.flatMap((line, index) => (index === 0 ? line : [{ text: "\n" }, ...line]));
}

type Line = TextPiece[];

function linesOf(text: readonly TextPiece[]): Line[] {
  const lines: Line[] = [[]];
  for (const piece of text) {
    const ends = "text" in piece && /[\r\n]$/.test(piece.text);
    const kept = ends ? { ...piece, text: piece.text.replace(/\r?\n?$/, "") } : piece;
    if (!("text" in kept) || kept.text !== "") lines.at(-1)?.push(kept);
    if (ends) lines.push([]);
  }
  return lines;
}

function joinFolders(guard: Guard, yes: FolderNode, no: FolderNode): FolderNode {
  if (yes.children === no.children) return yes.incomplete ? yes : no;
  const children = new Map<string, FileNode>();
  for (const name of new Set([...yes.children.keys(), ...no.children.keys()])) {
    const child = joinNodes(guard, yes.children.get(name), no.children.get(name));
    if (child) children.set(name, child);
  }
  return { ...yes, children, incomplete: yes.incomplete ?? no.incomplete };
}

const sizes = new WeakMap<object, { files: number; depth: number }>();

/**
 * Counts a tree's files and its depth. Copies share their nodes, so a tree may be far larger than the memory that
 * it takes, and the sizes are cached.
 */
export function sizeOf(node: FileNode): { files: number; depth: number } {
  const children =
    node.kind === "zip" ? node.root.children : node.kind === "folder" ? node.children : undefined;
  let size = children && sizes.get(children);
  if (size) return size;
  size = { files: 1, depth: 0 };
  for (const child of children?.values() ?? []) {
    const { files, depth } = sizeOf(child);
    size = { files: size.files + files, depth: Math.max(size.depth, depth + 1) };
  }
  if (children) sizes.set(children, size);
  return size;
}
