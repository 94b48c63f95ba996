// Where a predicted zip's lists and binaries disagree.
import { LIST_NAMES } from "../../../model/facts/archive.js";
import type { Piece } from "../../../python/values/str.js";
import type { Disk } from "../generators/disk/disk.js";
import { partsOf } from "../generators/disk/text.js";
import type { FileNode, TextPiece, ZipNode } from "./file-nodes.js";
import { toArchive } from "./to-archive.js";

function contentsOf(zip: ZipNode): { binaries: Set<string>; listed: string[][] } {
  const { entries, lists } = toArchive(zip, { name: "", madeBy: "generator" });
  const binaries = new Set(
    [...entries.values()].filter(({ kind }) => kind === "binary").map(({ path }) => path),
  );
  return { binaries, listed: lists.map((list) => list.entries.map(({ text }) => text)) };
}

function zipsIn(node: FileNode | undefined, seen: Set<FileNode>): ZipNode[] {
  if (!node || seen.has(node)) return [];
  seen.add(node);
  return node.kind === "zip"
    ? [node]
    : node.kind === "folder"
      ? [...node.children.values()].flatMap((child) => zipsIn(child, seen))
      : [];
}

/** The zips that were made between two moments. */
export function zipsMade(before: Disk, after: Disk): ZipNode[] {
  const seen = new Set<FileNode>();
  for (const node of before.data.values()) zipsIn(node, seen);
  return [...after.data.values()].flatMap((node) => zipsIn(node, seen));
}

/** Whether the rules will find an error in its lists. */
export function hasListFault(zip: ZipNode): boolean {
  const { binaries, listed } = contentsOf(zip);
  const names = listed.flatMap((list) => [...new Set(list)]);
  const agree =
    names.length === binaries.size &&
    new Set(names).size === names.length &&
    names.every((name) => binaries.has(name));
  return listed.length > 0 && !agree;
}

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Splits an entry whose literals each name a binary, as when the comma between them is forgotten. */
function unglued(parts: readonly Piece[], binaries: ReadonlySet<string>): TextPiece[] | undefined {
  const pieces: TextPiece[] = [];
  let text = "";
  for (const part of parts) {
    text += part.text;
    if (!binaries.has(text)) continue;
    pieces.push({ text, at: part.at, maybe: part.maybe });
    text = "";
  }
  return text === "" ? pieces : undefined;
}

/** An entry that is built from several literals and names nothing points at the one in which it goes astray. */
export function pointAtFaults(zip: ZipNode): ZipNode {
  let contents: ReturnType<typeof contentsOf> | undefined;
  const repoint = (piece: TextPiece): TextPiece[] => {
    const parts = partsOf(piece);
    if (parts.length < 2 || !("text" in piece)) return [piece];
    const { binaries, listed } = (contents ??= contentsOf(zip));
    if (binaries.has(piece.text)) return [piece];
    const names = new Set(listed.flat());
    const unlisted = [...binaries].filter((path) => !names.has(path));
    let offset = unlisted.reduce((longest, path) => Math.max(longest, sharedLength(piece.text, path)), -1);
    const astray = offset < 0 ? undefined : parts.find(({ text }) => (offset -= text.length) < 0);
    return unglued(parts, binaries) ?? [{ ...piece, at: astray?.at ?? piece.at }];
  };
  const children = new Map(zip.root.children);
  for (const name of LIST_NAMES) {
    const list = children.get(name);
    if (list?.kind === "file" && list.text) children.set(name, { ...list, text: list.text.flatMap(repoint) });
  }
  return contents ? { ...zip, root: { ...zip.root, children } } : zip;
}
