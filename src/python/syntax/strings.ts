// Converts string literals into expressions, handling prefixes, escapes, adjacent literals and f-strings.
import type { Span } from "../../model/source.js";
import { concat, HOLE, Str, str, type Piece } from "../values/str.js";
import type { Expression, Field } from "./ast.js";
import { child, childOfType, hasToken, invalid, textOf, type Syntax } from "./parser/tree.js";

type Convert = (node: Syntax) => Expression;

const OPENING = /^([a-z]*)("""|'''|["'`])/i;
const ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|N\{[^}]*\}|[^])/g;
const SIMPLE_ESCAPES = new Map(
  Object.entries({
    "\n": "",
    "\\": "\\",
    "'": "'",
    '"': '"',
    a: "\x07",
    b: "\b",
    f: "\f",
    n: "\n",
    r: "\r",
    t: "\t",
    v: "\v",
  }),
);

function unescape(source: string, prefix: string, at: Span): Str {
  const isBytes = prefix.includes("b");
  let text = source.includes("\r") ? source.replace(/\r\n?/g, "\n") : source;
  if (!prefix.includes("r") && text.includes("\\")) {
    text = text.replace(ESCAPE, (escape) => {
      const letter = escape.charAt(1);
      if (/[0-7]/.test(letter)) return String.fromCharCode(parseInt(escape.slice(1), 8));
      if (!(isBytes ? "x" : "xuUN").includes(letter)) return SIMPLE_ESCAPES.get(letter) ?? escape;
      if (letter === "N") return HOLE;
      const code = parseInt(escape.slice(2), 16);
      if (!(code <= 0x10ffff)) throw invalid(`${escape} is not a whole escape`, at);
      return String.fromCodePoint(code);
    });
  }
  if (!text.includes(HOLE)) return new Str([{ text, at }], isBytes);
  const unknown = { reason: "a character of this string is not modelled", at };
  const pieces = text
    .split(/(\uFFFF)/)
    .map((run): Piece => (run === HOLE ? { text: run, unknown } : { text: run, at }));
  return new Str(pieces, isBytes);
}

/** Splits the part of an f-string from `start` to `end` into literal text and fields. */
function partsOf(node: Syntax, start: number, end: number, literal: (text: string) => Str, convert: Convert) {
  const { text } = node.at.file;
  const parts: (Str | Field)[] = [];
  for (const field of node.children) {
    if (field.type !== "interpolation" && field.type !== "format_expression") continue;
    parts.push(literal(text.slice(start, field.at.start)));
    start = field.at.end;
    const conversion = childOfType(field, "type_conversion");
    const spec = childOfType(field, "format_specifier");
    const labelled = hasToken(field, "=");
    if (labelled)
      parts.push(str(text.slice(field.at.start + 1, (conversion ?? spec)?.at.start ?? start - 1)));
    parts.push({
      value: convert(child(field, 0)),
      conversion: conversion ? textOf(conversion).slice(1) : labelled && !spec ? "r" : undefined,
      spec: spec ? partsOf(spec, spec.at.start + 1, start - 1, literal, convert) : [],
    });
  }
  parts.push(literal(text.slice(start, end)));
  return parts;
}

/** Converts a string literal. Adjacent literals count as one, and every piece points at their whole span. */
export function stringOf(node: Syntax, convert: Convert): Expression {
  const { at } = node;
  const parts: (Str | Field)[] = [];
  for (const literal of node.type === "string" ? [node] : node.children) {
    const source = textOf(literal);
    const [opening = "", letters = "", quote = ""] = OPENING.exec(source) ?? [];
    const prefix = letters.toLowerCase();
    if (!prefix.includes("f")) {
      const body = source.slice(opening.length, -quote.length);
      parts.push(unescape(body, prefix, at));
      continue;
    }
    const plain = (text: string) => unescape(text.replace(/([{}])\1/g, "$1"), prefix, at);
    parts.push(
      ...partsOf(literal, literal.at.start + opening.length, literal.at.end - quote.length, plain, convert),
    );
  }
  if (!parts.every((part) => part instanceof Str)) return { kind: "template", parts, at };
  return { kind: "constant", value: parts.length === 1 && parts[0] ? parts[0] : concat(parts), at };
}
