// Parses string literals. The fields of an f-string may hold any expression, as they may from Python 3.12.
import type { Builder, Node } from "./builder.js";
import { yieldOrList } from "./expressions.js";
import { skip } from "./lexer.js";
import { invalid } from "./tree.js";

const PLAIN_TEXT = /[^{}\\"'\r\n]*/y;
const ESCAPE = /\\(?:N\{[\w -]*\}|\r\n|[^{}])?/y;
const RAW_ESCAPE = /\\(?:\r\n|[^{}])?/y;

/** The prefix and the opening quote of an f-string. */
interface Opening {
  readonly start: number;
  readonly end: number;
  readonly quote: string;
  readonly escape: RegExp;
}

export function strings(p: Builder): Node {
  const first = string(p);
  if (!startsString(p)) return first;
  const node = p.open("concatenated_string", first, first.at.start);
  while (startsString(p)) node.children.push(string(p));
  return p.close(node);
}

function startsString({ token }: Builder): boolean {
  return token === "<string>" || token === "<f-string>";
}

function string(p: Builder): Node {
  if (p.token === "<string>") return p.leaf("string");
  const node = p.open("string");
  const { start, end } = p;
  const text = p.tokenText();
  const opening = {
    start,
    end,
    quote: text.replace(/^\w+/, ""),
    escape: /r/i.test(text) ? RAW_ESCAPE : ESCAPE,
  };
  p.end = readText(p, node, end, opening) + opening.quote.length;
  p.advance();
  return p.close(node);
}

/** Reads text and fields. Returns the offset of the closing quote, or of the brace that ends a format specifier. */
function readText(p: Builder, node: Node, from: number, opening: Opening): number {
  const { text } = p;
  const isSpecifier = node.type === "format_specifier";
  for (let at = skip(PLAIN_TEXT, text, from); ; at = skip(PLAIN_TEXT, text, at)) {
    const character = text[at];
    if (isSpecifier ? character === "}" : text.startsWith(opening.quote, at)) return at;
    if (!character || ((character === "\n" || character === "\r") && opening.quote.length === 1))
      throw p.unendedString(opening.start, opening.end);
    if (character === "\\") at = skip(opening.escape, text, at);
    else if (character !== "{" && character !== "}") at++;
    else if (!isSpecifier && text[at + 1] === character) at += 2;
    else if (character === "}")
      throw invalid("a single `}` in an f-string must be doubled", p.span(at, at + 1));
    else {
      node.children.push(field(p, at, isSpecifier ? "format_expression" : "interpolation", opening));
      at = p.lastEnd;
    }
  }
}

/** Reads a field of an f-string. The lexer stays at the closing brace, because text follows it instead of a token. */
function field(p: Builder, start: number, type: string, opening: Opening): Node {
  p.end = start;
  p.advance();
  const node = p.take(p.open(type));
  node.children.push(yieldOrList(p));
  p.accept(node, "=");
  if (p.is("!")) {
    const conversion = p.take(p.open("type_conversion"));
    p.name();
    node.children.push(p.close(conversion));
  }
  if (p.is(":") || p.is(":=")) {
    const specifier = p.open("format_specifier");
    p.end = readText(p, specifier, p.start + 1, opening);
    p.advance();
    node.children.push(p.close(specifier));
  }
  if (!p.is("}")) throw p.expected("`}`");
  p.lastEnd = p.end;
  return p.close(node);
}
