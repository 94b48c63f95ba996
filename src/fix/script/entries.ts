// Adds an entry to a script's list, in the same form and under the same conditions as an existing entry.
import type { ListEntry } from "../../model/facts/archive.js";
import type { Span } from "../../model/source.js";
import { compareText } from "../../model/text.js";
import {
  aboveComments,
  indentAt,
  insert,
  lineEnd,
  lineStart,
  replace,
  startsItsLine,
  textOf,
} from "../text/edit.js";
import type { Edit } from "../text/edit.js";
import { literalLike, plainText } from "../text/literals.js";
import { changeInPlace } from "../text/spelling.js";
import { bracketsAround } from "./syntax.js";
import type { Brackets } from "./syntax.js";

const MAX_WIDTH = 100;
/** Matches the start of a statement that adds one entry, up to its opening bracket. */
const ADDS_ENTRY = /^\s*(print|[\w.[\]'"]+\.(append|add|push|write))$/;

/** Writes a list literal that starts at `column`, on one line if it fits. */
export function listLiteral(items: readonly string[], indent: string, column: number): string {
  const short = `[${items.join(", ")}]`;
  if (column + short.length <= MAX_WIDTH) return short;
  return `[\n${items.map((item) => `${indent}    ${item},\n`).join("")}${indent}]`;
}

/** Returns the edits that put `paths` beside an entry, or undefined when the entry's form cannot be copied. */
export function besideEntry({ at, text }: ListEntry, paths: readonly string[]): Edit[] | undefined {
  if (!at) return undefined;
  if (at.file.path.endsWith(".txt")) return [insert(at.file, at.end, `\n${paths.join("\n")}`)];
  const source = textOf(at);
  const lineBreak = /^(\\n|\r?\n)/.exec(source.slice(source.indexOf(text) + text.length))?.[0];
  const around = bracketsAround(at);
  const isOneOfLines = lineBreak !== undefined && source.includes(text) && /\\n.{2}|\n/.test(source);
  if (isOneOfLines) {
    const start = at.start + source.indexOf(text);
    const separator = lineBreak === "\\n" ? lineBreak : `\n${indentAt(at.file, start)}`;
    return [insert(at.file, start + text.length, separator + paths.join(separator))];
  }

  // When a literal gives only part of the entry, as an f-string does, only the characters that differ are changed.
  const isWhole = plainText(source.replace(/(["'])\s+\1/g, "")) === text;
  const literals = paths.map((path) =>
    isWhole ? replace(at, literalLike(at, path)) : changeInPlace(at, text, path),
  );
  if (!literals.every((edit) => edit !== undefined)) return undefined;
  const copiesOf = ({ file, start, end }: Span) =>
    literals.map((it) => file.text.slice(start, it.start) + it.text + file.text.slice(it.end, end));

  for (const brackets of around) {
    const { file, start, end } = brackets;
    const item = brackets.items.find((it) => it.start <= at.start && at.end <= it.end);
    if (brackets.isCollection && item) return addItems(brackets, item, copiesOf(item));
    const statement = { file, start: lineStart(file, start), end };
    if (ADDS_ENTRY.test(file.text.slice(statement.start, start))) {
      const semicolon = file.text[end] === ";" ? 1 : 0;
      const copies = copiesOf({ ...statement, end: end + semicolon });
      return [insert(file, lineEnd(file, end), `\n${copies.join("\n")}`)];
    }
  }
  return undefined;
}

/** Adds items to a collection: in order if it is sorted, and otherwise after the item `model`. */
function addItems(brackets: Brackets, model: Span, added: readonly string[]): Edit[] {
  const { file, items, start, end } = brackets;
  const texts = items.map((item) => plainText(textOf(item)));
  const isSorted =
    items.length > 1 &&
    texts.every((text, index) => text !== undefined && compareText(texts[index - 1] ?? "", text) <= 0);
  const first = plainText(added[0] ?? "") ?? "";
  const previous = isSorted ? items[texts.findLastIndex((text = "") => compareText(text, first) < 0)] : model;

  const all = items.map(textOf).toSpliced(previous ? items.indexOf(previous) + 1 : 0, 0, ...added);
  if (isSorted) all.sort((a, b) => compareText(plainText(a) ?? "", plainText(b) ?? ""));
  const line = lineStart(file, start);
  if (file.text[start] === "[" && end <= lineEnd(file, start)) {
    const column = lineEnd(file, start) - line - (end - start);
    return [replace(brackets, listLiteral(all, indentAt(file, start), column))];
  }
  if (!previous) {
    const next = items[0] ?? model;
    const lines = added.map((it) => `${indentAt(file, next.start)}${it},\n`).join("");
    return [
      startsItsLine(next)
        ? insert(file, aboveComments(next), lines)
        : insert(file, next.start, `${added.join(", ")}, `),
    ];
  }
  const rest = /^\s*(,?)\s*((#|\/\/).*)?$/.exec(file.text.slice(previous.end, lineEnd(file, previous.end)));
  if (!rest || !startsItsLine(previous)) return [insert(file, previous.end, `, ${added.join(", ")}`)];
  const [, comma] = rest;
  const lines = added.map((it) => `\n${indentAt(file, previous.start)}${it}`).join(",") + comma;
  return [
    ...(comma ? [] : [insert(file, previous.end, ",")]),
    insert(file, lineEnd(file, previous.end), lines),
  ];
}
