// Defines strings that remember where each of their pieces was written. A piece that is unknown is called a hole.
import type { Span, Unknown } from "../../model/source.js";
import type { Guard } from "./heap.js";

/** A Unicode noncharacter that marks a hole in text, so that string and path functions carry the hole along. */
export const HOLE = "\uFFFF";

export interface Piece {
  /** The text of the piece, which is `HOLE` when `unknown` is set. */
  readonly text: string;
  /** The whole literal that the piece comes from. */
  readonly at?: Span | undefined;
  readonly unknown?: Unknown | undefined;
  /** Matches the text that an unknown piece certainly does not begin with. */
  readonly neverStartsWith?: RegExp | undefined;
  /** The condition under which the piece is present, when it is not always present. */
  readonly maybe?: Guard | undefined;
}

/** An empty piece that marks the start of each item of a list that was joined. */
export const ITEM_START: Piece = { text: "" };

/** A `str`, or `bytes` with one character for each byte. */
export class Str {
  /** The whole text, with `HOLE` for each piece that is unknown or conditional. */
  readonly text: string;
  /** The reason for the first hole. It is undefined when `text` has no holes. */
  readonly cause: Unknown | undefined;

  constructor(
    readonly pieces: readonly Piece[],
    readonly isBytes = false,
    /** The literal of the list from which the string was joined. */
    readonly list?: Span,
  ) {
    let text = "";
    let cause: Unknown | undefined;
    for (let index = 0; index < pieces.length; index++) {
      const piece = pieces[index] as Piece;
      cause ??= piece.unknown ?? piece.maybe;
      text += piece.maybe ? HOLE : piece.text;
    }
    this.text = text;
    this.cause = cause;
  }

  get at(): Span | undefined {
    return mainSpan(this.pieces);
  }

  /** The text before the first hole. */
  get knownStart(): string {
    return this.cause ? this.text.slice(0, this.text.indexOf(HOLE)) : this.text;
  }

  get knownEnd(): string {
    return this.text.slice(this.text.lastIndexOf(HOLE) + 1);
  }

  slice(start: number, end = this.text.length): Str {
    if (start <= 0 && end >= this.text.length) return this;
    const pieces: Piece[] = [];
    let offset = 0;
    for (let index = 0; index < this.pieces.length && offset < end; index++) {
      const piece = this.pieces[index] as Piece;
      const length = piece.maybe ? 1 : piece.text.length;
      const from = start > offset ? start - offset : 0;
      const to = end - offset < length ? end - offset : length;
      if (from < to || (piece === ITEM_START && from === 0))
        pieces.push(to - from === length ? piece : { ...piece, text: piece.text.slice(from, to) });
      offset += length;
    }
    return new Str(pieces, this.isBytes, this.list);
  }

  /** Makes a string with other text, which keeps this string's source location and the cause of its holes. */
  derive(text: string, isBytes = this.isBytes): Str {
    if (text === this.text && isBytes === this.isBytes) return this;
    const { at, cause } = this;
    if (!cause) return new Str([{ text, at }], isBytes, this.list);
    const pieces = text
      .split(HOLE)
      .flatMap((run, index): Piece[] => [
        ...(index > 0 ? [{ text: HOLE, unknown: cause }] : []),
        { text: run, at },
      ]);
    return new Str(pieces, isBytes, this.list);
  }
}

export function str(text: string, at?: Span): Str {
  return new Str([{ text, at }]);
}

export function hole(cause: Unknown, isBytes = false): Str {
  return new Str([{ text: HOLE, unknown: cause }], isBytes);
}

export function concat(parts: readonly Str[]): Str {
  const pieces: Piece[] = [];
  let list: Span | undefined;
  parts.forEach((part) => {
    list ??= part.list;
    part.pieces.forEach((piece) => (piece.text !== "" || piece === ITEM_START) && pieces.push(piece));
  });
  return new Str(pieces, parts[0]?.isBytes, list);
}

/** Returns the literal that contributes the most text. */
export function mainSpan(pieces: readonly Piece[]): Span | undefined {
  if (pieces.length === 1) return pieces[0]?.at;
  const shares = new Map<Span, number>();
  let best: Span | undefined;
  for (const { at, text } of pieces) {
    if (!at) continue;
    const share = (shares.get(at) ?? 0) + text.trim().length;
    shares.set(at, share);
    if (!best || share > (shares.get(best) ?? 0)) best = at;
  }
  return best;
}

/** Tells whether two strings may be equal. Returns false when no contents of their holes could make them so. */
export function mayEqual(a: Str, b: Str): boolean {
  if (a.pieces[0]?.neverStartsWith?.test(b.text) || b.pieces[0]?.neverStartsWith?.test(a.text)) return false;
  const fits = (x: Str, y: Str) =>
    (x.knownStart.startsWith(y.knownStart) ||
      (x.cause !== undefined && y.knownStart.startsWith(x.knownStart))) &&
    (x.knownEnd.endsWith(y.knownEnd) || (x.cause !== undefined && y.knownEnd.endsWith(x.knownEnd)));
  return a.cause ? fits(b, a) : fits(a, b);
}

/** Returns the text for a message, with an ellipsis for each hole. */
export function shown(text: string): string {
  return text.replaceAll(HOLE, "…");
}
