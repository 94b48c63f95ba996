// Converts between a script's strings and the text of predicted files.
import { HOLE, ITEM_START, mainSpan, Str, type Piece } from "../../../../python/values/str.js";
import type { TextPiece } from "../../files/file-nodes.js";

/** Scripts that look for Mach-O files compare a file's start with these. */
export const MACH_O_MAGIC =
  /^(\xca\xfe\xba[\xbe\xbf]|[\xbe\xbf]\xba\xfe\xca|[\xce\xcf]\xfa\xed\xfe|\xfe\xed\xfa[\xce\xcf])/;

/** The literals that each entry is built from. */
const partsOfEntry = new WeakMap<TextPiece, readonly Piece[]>();

export function partsOf(entry: TextPiece): readonly Piece[] {
  return partsOfEntry.get(entry) ?? [];
}

/** The known and unknown parts of each line that is only partly known. */
const partsOfUnknown = new WeakMap<TextPiece, readonly Piece[]>();

/** Returns a file's text as it was written, including the known parts of its unknown lines. */
export function writtenText(pieces: readonly TextPiece[]): Str {
  return new Str(
    pieces.flatMap((piece) => partsOfUnknown.get(piece) ?? fromPieces([piece], false).pieces),
    false,
  );
}

/** Splits a string into one piece for each line, or for each list item where several items share a line. */
export function toPieces(text: Str): TextPiece[] {
  const pieces: TextPiece[] = [];
  let entry: Piece[] = [];
  const endEntry = () => {
    const [first] = entry;
    // If only a part of an entry is conditional, the entry may be any of several strings, so it is unknown.
    const isMixed = entry.some((part) => part.maybe !== first?.maybe);
    const unknown = entry.map((part) => part.unknown ?? (isMixed ? part.maybe : undefined)).find(Boolean);
    if (unknown) {
      const piece = { unknown };
      partsOfUnknown.set(piece, entry);
      pieces.push(piece);
    } else if (first) {
      const piece = {
        text: entry.map((part) => part.text).join(""),
        at: mainSpan(entry),
        maybe: first.maybe,
      };
      partsOfEntry.set(piece, entry);
      pieces.push(piece);
    }
    entry = [];
  };
  for (const piece of text.pieces) {
    if (piece === ITEM_START) endEntry();
    const decoded =
      text.isBytes && !piece.unknown ? Buffer.from(piece.text, "latin1").toString() : piece.text;
    for (const run of decoded.split(/(\r\n?|\n)/)) {
      if (run === "") continue;
      if (!/^[\r\n]/.test(run)) entry.push({ ...piece, text: run });
      else {
        endEntry();
        pieces.push({ text: run, maybe: piece.maybe });
      }
    }
  }
  endEntry();
  return pieces;
}

export function fromPieces(pieces: readonly TextPiece[], asBytes: boolean): Str {
  const recoded = (text: string) =>
    asBytes ? Buffer.from(text).toString("latin1") : text.replace(/\r\n?/g, "\n");
  const convert = (piece: TextPiece): Piece =>
    "text" in piece
      ? { ...piece, text: recoded(piece.text) }
      : { text: HOLE, unknown: piece.unknown, neverStartsWith: MACH_O_MAGIC };
  return new Str(pieces.map(convert), asBytes);
}
