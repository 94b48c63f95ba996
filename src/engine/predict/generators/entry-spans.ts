// Points a faulty list entry at the literal to change, when a script builds the entry from several literals.
import { LIST_NAMES } from "../../../model/facts/archive.js";
import type { Piece } from "../../../python/values/str.js";
import type { TextPiece, ZipNode } from "../files/file-nodes.js";
import { binariesAndLists } from "../files/list-faults.js";
import { partsOf } from "./disk/text.js";

function commonPrefixLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Splits an entry whose literals each name a binary, as happens when the comma between them is forgotten. */
function splitAtBinaries(parts: readonly Piece[], binaries: ReadonlySet<string>): TextPiece[] | undefined {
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

/**
 * Adjusts the span of each entry that is built from several literals and names no binary. The span becomes the
 * literal in which the entry first differs from the closest unlisted binary.
 */
export function pointAtFaults(zip: ZipNode): ZipNode {
  let contents: ReturnType<typeof binariesAndLists> | undefined;
  const repoint = (piece: TextPiece): TextPiece[] => {
    const parts = partsOf(piece);
    if (parts.length < 2 || !("text" in piece)) return [piece];
    const { binaries, listed } = (contents ??= binariesAndLists(zip));
    if (binaries.has(piece.text)) return [piece];
    const names = new Set(listed.flat());
    const unlisted = [...binaries].filter((path) => !names.has(path));
    let offset = unlisted.reduce(
      (longest, path) => Math.max(longest, commonPrefixLength(piece.text, path)),
      -1,
    );
    const differing = offset < 0 ? undefined : parts.find(({ text }) => (offset -= text.length) < 0);
    return splitAtBinaries(parts, binaries) ?? [{ ...piece, at: differing?.at ?? piece.at }];
  };
  const children = new Map(zip.root.children);
  for (const name of LIST_NAMES) {
    const list = children.get(name);
    if (list?.kind === "file" && list.text) children.set(name, { ...list, text: list.text.flatMap(repoint) });
  }
  return contents ? { ...zip, root: { ...zip.root, children } } : zip;
}
