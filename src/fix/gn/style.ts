// Writes GN source as `gn format` would, so that an edit leaves a formatted file formatted.
import type { Assignment, Block } from "../../gn/index.js";
import { compareText } from "../../model/text.js";
import { aboveComments, indentAt, insert, lineEnd, replace, startsItsLine, textOf } from "../text/edit.js";
import type { Edit } from "../text/edit.js";
import { syntaxOf } from "./syntax.js";

const MAX_WIDTH = 80;
const STEP = "  ";

/** A function that returns lines of source once their indentation is known. */
export type Code = (indent: string) => string[];

export const blankLine: Code = () => [""];

export function sequence(...parts: readonly Code[]): Code {
  return (indent) => parts.flatMap((part) => part(indent));
}

/** Writes a block. `head` is the text before the brace, such as `metadata =`, `if (x)` or `group("a")`. */
export function block(head: string, ...body: readonly Code[]): Code {
  return (indent) => [`${indent}${head} {`, ...sequence(...body)(indent + STEP), `${indent}}`];
}

export function under(conditions: readonly string[], body: Code): Code {
  return conditions.reduceRight((inner, condition) => block(`if (${condition})`, inner), body);
}

function firstThatFits(first: string[], ...others: string[][]): string[] {
  return [first, ...others].find((lines) => lines.every((line) => line.length <= MAX_WIDTH)) ?? first;
}

/** Writes an assignment of one value. `head` is the variable and the operator. */
export function valueAssignment(head: string, value: string): Code {
  return (indent) =>
    firstThatFits([`${indent}${head} ${value}`], [indent + head, `${indent}${STEP}${STEP}${value}`]);
}

export function listAssignment(head: string, items: readonly string[]): Code {
  return (indent) => {
    const multiline = [
      `${indent}${head} [`,
      ...items.map((item) => `${indent}${STEP}${item},`),
      `${indent}]`,
    ];
    if (items.length > 1) return multiline;
    const short = items.length === 0 ? "[]" : `[ ${items.join("")} ]`;
    return firstThatFits(
      [`${indent}${head} ${short}`],
      [indent + head, `${indent}${STEP}${STEP}${short}`],
      multiline,
    );
  };
}

/** Writes an assignment of a list of scopes, each of which is given as its statements. */
export function scopesAssignment(head: string, scopes: readonly Code[]): Code {
  return (indent) => [
    `${indent}${head} [`,
    ...scopes.flatMap((scope) => [`${indent}${STEP}{`, ...scope(indent + STEP + STEP), `${indent}${STEP}},`]),
    `${indent}]`,
  ];
}

/**
 * Orders deps as `gn format` does: local labels, relative labels, absolute labels, then anything that is not a string.
 */
export function compareDeps(a: string, b: string): number {
  const parts = (item: string) => {
    const rank = !item.startsWith('"') ? 3 : item[1] === ":" ? 0 : item[1] === "/" ? 2 : 1;
    const [dir = "", ...name] = item.replace(/^"|"$/g, "").split(":");
    return { rank, dir, name: name.join(":") };
  };
  const [left, right] = [parts(a), parts(b)];
  return left.rank - right.rank || compareText(left.dir, right.dir) || compareText(left.name, right.name);
}

function compareLiterals(a: string, b: string): number {
  return compareText(a.slice(1, -1), b.slice(1, -1));
}

/** Returns whether a list of strings is kept sorted. A list of one item does not show that. */
function isKeptSorted(items: readonly string[]): boolean {
  const follows = (item: string, index: number) =>
    item.startsWith('"') && compareLiterals(items[index - 1] ?? item, item) <= 0;
  return items.length > 1 && items.every(follows);
}

/** Adds an item to the list that a statement assigns. Returns undefined when the value is not a list literal. */
export function addToList(assignment: Assignment, item: string): Edit[] | undefined {
  const { file, target, value: list } = assignment;
  if (list.kind !== "list") return undefined;
  const texts = list.items.map(textOf);
  const isDeps = textOf(target).endsWith("deps");
  const compare = isDeps ? compareDeps : compareLiterals;
  const isSorted = isDeps || isKeptSorted(texts);
  const last = list.items.at(-1);

  if (last && (list.items.length > 1 || hasComments(assignment)) && list.items.every(startsItsLine)) {
    const line = `${indentAt(file, last.start)}${item},`;
    const next = isSorted ? list.items.find((it) => compare(item, textOf(it)) < 0) : undefined;
    const previous = next ? list.items[list.items.indexOf(next) - 1] : last;
    // `gn format` never sorts across a comment, so the new item goes directly after the item before it.
    if (!previous) return next && [insert(file, aboveComments(next), `${line}\n`)];
    if (lineEnd(file, previous.end) >= list.end)
      return [insert(file, previous.end, `,\n${line.slice(0, -1)}`)];
    const comma = /^\s*,/.test(file.text.slice(previous.end, list.end))
      ? []
      : [insert(file, previous.end, ",")];
    return [...comma, insert(file, lineEnd(file, previous.end), `\n${line}`)];
  }
  const items = [...texts, item];
  const edit = rewriteList(assignment, isSorted ? items.sort(compare) : items);
  return edit && [edit];
}

function hasComments({ file, start, end }: Assignment): boolean {
  return syntaxOf(file).comments.some((comment) => comment.start > start && comment.start < end);
}

/** Rewrites an assignment with these items. Returns undefined when that would lose a comment. */
export function rewriteList(
  assignment: Assignment,
  items: readonly string[],
  variable = textOf(assignment.target),
): Edit | undefined {
  if (hasComments(assignment)) return undefined;
  const lines = listAssignment(
    `${variable} ${assignment.operator}`,
    items,
  )(indentAt(assignment.file, assignment.start));
  return replace(assignment, lines.join("\n").trimStart());
}

/** Adds statements after the last one of a block. */
export function appendTo(scope: Block, code: Code): Edit {
  const { file, statements } = scope;
  const outer = indentAt(file, scope.end - 1);
  const last = statements.at(-1);
  const lines = code(last && startsItsLine(last) ? indentAt(file, last.start) : outer + STEP);
  const text = lines.join("\n").replace(last ? /^/ : /^\n/, "");
  const end = lineEnd(file, last?.end ?? scope.start);
  // A comment at the end of the block stays above the new code, and gets a blank line on each side.
  const closing = syntaxOf(file).comments.filter(({ start }) => start > end && start < scope.end);
  const [top, bottom] = [closing[0], closing.at(-1)];
  if (top && bottom) {
    const gap = { file, start: end, end: lineEnd(file, bottom.start) };
    return replace(
      gap,
      `${last ? "\n" : ""}\n${textOf(gap).replace(/^\s*\n/, "")}\n\n${text.replace(/^\n/, "")}`,
    );
  }
  // A block that is written on one line has its closing brace on that line too.
  return end < scope.end
    ? insert(file, end, `\n${text}`)
    : insert(file, scope.end - 1, `\n${text}\n${outer}`);
}

/** Adds statements, and a blank line, before a statement and its comment. */
export function insertBefore(statement: Pick<Block, "file" | "start" | "end">, code: Code): Edit {
  const { file, start } = statement;
  return insert(file, aboveComments(statement), `${code(indentAt(file, start)).join("\n")}\n\n`);
}
