// Finds the brackets and blocks around a place in a Python, JavaScript or JSON file. It reads only strings, comments,
// brackets and indentation. That is enough because a misplaced edit fails the second lint and is dropped.
import type { SourceFile, Span } from "../../model/source.js";
import { indentAt, lineEnd, lineStart } from "../text/edit.js";
import { isJavaScript } from "../text/language.js";

export interface Brackets extends Span {
  /** Is true for a literal list, tuple, set or dict, and false for a call, a subscript or grouping parentheses. */
  readonly isCollection: boolean;
  /** The comma-separated items between the brackets. */
  readonly items: readonly Span[];
}

const STRING = String.raw`"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`;
const PYTHON_TOKEN = new RegExp(String.raw`#.*|${STRING}|\w+|\S`, "g");
const JAVASCRIPT_TOKEN = new RegExp(String.raw`//.*|/\*[^]*?\*/|\x60[^\x60]*\x60|${STRING}|\w+|\S`, "g");
const KEYWORD = /^(in|of|return|yield|else|if|and|or|not|const|let)$/;

/** Returns the pairs of brackets around a span, innermost first. */
export function bracketsAround({ file, start, end }: Span): Brackets[] {
  const found: Brackets[] = [];
  const open: { start: number; isApplied: boolean; items: Span[]; commas: number }[] = [];
  let previous = "";
  const take = (from: number, to: number) => {
    const { items, commas } = open.at(-1) ?? {};
    if (items && commas !== undefined) items[commas] = { file, start: items[commas]?.start ?? from, end: to };
  };
  for (const { 0: token, index } of file.text.matchAll(
    isJavaScript(file) ? JAVASCRIPT_TOKEN : PYTHON_TOKEN,
  )) {
    if (/^(#|\/[/*])/.test(token)) continue;
    const top = open.at(-1);
    if ("([{".includes(token)) {
      const isApplied = /[\w)\]]$/.test(previous) && !KEYWORD.test(previous);
      open.push({ start: index, isApplied, items: [], commas: 0 });
    } else if (")]}".includes(token) && top) {
      open.pop();
      take(top.start, index + 1);
      const isCollection = !top.isApplied && (token !== ")" || top.commas > 0);
      if (top.start < start && end <= index)
        found.push({ file, start: top.start, end: index + 1, isCollection, items: top.items });
    } else if (token === "," && top) top.commas++;
    else take(index, index + token.length);
    previous = token;
  }
  return found;
}

export interface Line {
  readonly start: number;
  readonly end: number;
  readonly indent: string;
  /** The line's text without its indentation. */
  readonly text: string;
}

/** Returns the lines that hold code. A line that starts with a closing bracket is joined to the line before it. */
function codeLines(file: SourceFile): Line[] {
  const lines: Line[] = [];
  for (const { 1: indent = "", 2: text = "", index } of file.text.matchAll(/^([ \t]*)([^\s#].*)/gm)) {
    const end = lineEnd(file, index);
    const continued = /^[)\]}]/.test(text) ? lines.pop() : undefined;
    lines.push(continued ? { ...continued, end } : { start: index, end, indent, text });
  }
  return lines;
}

/** Returns the header lines of the Python blocks around a span, innermost first. */
export function headersAround({ file, start }: Span): Line[] {
  let depth = indentAt(file, start).length;
  const above = codeLines(file).filter((line) => line.start < lineStart(file, start));
  return above.reverse().filter(({ indent }) => {
    const isHeader = indent.length < depth;
    if (isHeader) depth = indent.length;
    return isHeader;
  });
}

/** Returns the consecutive lines after the line at `offset` that are indented by `depth` or more. */
export function linesAfter(file: SourceFile, offset: number, depth: number): Line[] {
  const lines = codeLines(file).filter(({ start }) => start > offset);
  const end = lines.findIndex(({ indent }) => indent.length < depth);
  return end < 0 ? lines : lines.slice(0, end);
}

export function conditionOf({ text }: Line): string | undefined {
  return /^if (.+?):\s*(#.*)?$/.exec(text)?.[1];
}
