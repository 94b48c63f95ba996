// Builds and renders styled lines. All text for people goes through `renderLine`, which escapes every piece, so that
// no name from an audited file can move the cursor, reorder text or start a new line.
import { styleText } from "node:util";
import { eastAsianWidth } from "get-east-asian-width";

const STYLES = {
  error: ["bold", "red"],
  warning: ["bold", "yellow"],
  note: ["bold", "cyan"],
  good: ["green"],
  strong: ["bold"],
  faint: ["dim"],
  frame: ["bold", "blue"],
} satisfies Record<string, Parameters<typeof styleText>[0]>;

export type Style = keyof typeof STYLES;
export type Piece = string | { readonly text: string; readonly style: Style };
export type Line = Piece | readonly Piece[];

export function styled(style: Style, text: string): Piece {
  return { text, style };
}

/**
 * Matches controls, line separators, and invisible characters that reorder or hide text. Joiners are allowed, because
 * they are part of words in some scripts.
 */
export const UNPRINTABLE = /(?![\u200c\u200d])[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;
/** CI runners take `::` at the start of a line, and `##[` or `##vso[` anywhere, as a command. */
const RUNNER_COMMAND = /:(?<=^\s*:)(?=:)|\[(?<=##(?:vso)?\[)/g;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function escapeCharacter(character: string): string {
  return SHORT_ESCAPES[character] ?? `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escapeCharacter).replace(RUNNER_COMMAND, escapeCharacter);
}

/** Returns the number of terminal columns that `text` takes after it is escaped. */
export function widthOf(text: string): number {
  const shown = printable(text);
  if (/^[ -~]*$/.test(shown)) return shown.length;
  let width = 0;
  for (const character of shown.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, "")) {
    width += eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}

function textOf(piece: Piece): string {
  return typeof piece === "string" ? piece : piece.text;
}

function renderPiece(piece: Piece): string {
  const text = printable(textOf(piece));
  return typeof piece === "string" ? text : styleText(STYLES[piece.style], text, { validateStream: false });
}

export function renderLine(line: Line, colour = false): string {
  const pieces = [line].flat();
  return colour ? pieces.map(renderPiece).join("") : printable(pieces.map(textOf).join(""));
}

export function* renderEach(lines: Iterable<Line>, colour = false): Generator<string> {
  for (const line of lines) yield `${renderLine(line, colour)}\n`;
}

export function renderLines(lines: Iterable<Line>, colour = false): string {
  return [...renderEach(lines, colour)].join("");
}

/** A single long cell does not make its column wider than this. */
const MAX_COLUMN_WIDTH = 100;

/** Aligns cells in columns, two spaces apart. */
export function table(rows: readonly (readonly Piece[])[], indent = ""): Line[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => {
      widths[column] = Math.min(MAX_COLUMN_WIDTH, Math.max(widths[column] ?? 0, widthOf(textOf(cell))));
    });
  }
  return rows.map((row) => {
    const cells = row.slice(0, row.findLastIndex((cell) => textOf(cell) !== "") + 1);
    const padded = cells.flatMap((cell, column) => {
      const gap = Math.max(0, (widths[column] ?? 0) - widthOf(textOf(cell))) + 2;
      return column < cells.length - 1 ? [cell, " ".repeat(gap)] : [cell];
    });
    return [indent, ...padded];
  });
}
