// Splits Dart source into tokens, where a pair of brackets is one token that holds the tokens inside it. Only a few
// literals are needed from Dart files, which does not justify a grammar of several megabytes.
import { SourceError } from "../../model/errors.js";
import type { SourceFile, Span } from "../../model/source.js";

/** A part of a string literal: either text or the tokens of an interpolation. */
export type StringPart = string | readonly Token[];

export type Token = { readonly at: Span } & (
  | { readonly kind: "word" | "punctuation"; readonly text: string }
  | { readonly kind: "string"; readonly parts: readonly StringPart[] }
  | Group
);

export interface Group {
  readonly kind: "group";
  readonly at: Span;
  /** The opening bracket. */
  readonly text: string;
  readonly tokens: readonly Token[];
}

export const MAX_DART_NESTING = 100;

const CLOSING: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
const ESCAPED: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f", v: "\v" };
const SPACE = /(?:\s+|\/\/[^\r\n]*)/y;
const QUOTE = /r?(?:'''|"""|'|")/y;
const WORD = /[\w$]+/y;
const PUNCTUATION = /\.\.\.\??|=>|[=!]=|[^]/y;
const INTERPOLATED_NAME = /[A-Za-z_]\w*/y;
const PLAIN_TEXT = /[^'"\\$\r\n]+/y;
const ESCAPE = /\\(?:x[\da-f]{2}|u[\da-f]{4}|u\{[\da-f]{1,5}\}|[^])/iy;

/** Throws `SourceError` when a string, comment or bracket is not closed. */
export function tokenizeDart(file: SourceFile): Token[] {
  const { text } = file;
  let offset = 0;
  const spanFrom = (start: number): Span => ({ file, start, end: offset });
  const errorAt = (message: string, start: number) =>
    new SourceError(message, { file, start, end: start + 1 });

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = offset;
    if (!pattern.test(text)) return undefined;
    const taken = text.slice(offset, pattern.lastIndex);
    offset = pattern.lastIndex;
    return taken;
  }

  /** Block comments nest in Dart. */
  function skipBlockComment(): void {
    const start = offset;
    const marks = /\/\*|\*\//g;
    marks.lastIndex = start;
    let depth = 0;
    do {
      const mark = marks.exec(text);
      if (!mark) throw errorAt("this comment is not closed", start);
      depth += mark[0] === "/*" ? 1 : -1;
    } while (depth > 0);
    offset = marks.lastIndex;
  }

  function readStringPart(depth: number): StringPart {
    const start = offset;
    const escape = take(ESCAPE)?.slice(1);
    if (escape !== undefined) {
      if (escape.length === 1) return ESCAPED[escape] ?? escape;
      return String.fromCodePoint(parseInt(escape.replace(/[xu{}]/gi, ""), 16));
    }
    if (text[offset++] !== "$") return text.charAt(start);
    if (text[offset] === "{") return readGroup(offset++, depth).tokens;
    const name = take(INTERPOLATED_NAME);
    return name === undefined ? "$" : [{ kind: "word", text: name, at: spanFrom(start) }];
  }

  function readString(opening: string, start: number, depth: number): StringPart[] {
    const quote = opening.replace("r", "");
    const parts: StringPart[] = [];
    while (!text.startsWith(quote, offset)) {
      if (offset >= text.length || (quote.length === 1 && text[offset] === "\n"))
        throw errorAt("this string is not closed", start);
      parts.push(take(PLAIN_TEXT) ?? (quote === opening ? readStringPart(depth) : text.charAt(offset++)));
    }
    offset += quote.length;
    return parts;
  }

  function readGroup(start: number, depth: number): Group {
    if (depth >= MAX_DART_NESTING) throw errorAt(`this is nested more than ${MAX_DART_NESTING} deep`, start);
    const opening = text.charAt(start);
    const tokens = readTokens(depth + 1);
    if (text[offset++] !== CLOSING[opening]) throw errorAt(`this ${opening} is not closed`, start);
    return { kind: "group", text: opening, tokens, at: spanFrom(start) };
  }

  /** Reads up to a closing bracket or the end of the file. */
  function readTokens(depth: number): Token[] {
    const tokens: Token[] = [];
    while (offset < text.length && !")]}".includes(text.charAt(offset))) {
      const start = offset;
      if (take(SPACE) !== undefined) continue;
      if (text.startsWith("/*", offset)) {
        skipBlockComment();
        continue;
      }
      const quote = take(QUOTE);
      if (quote !== undefined) {
        const parts = readString(quote, start, depth);
        // Adjacent literals are one string.
        const previous = tokens.at(-1)?.kind === "string" ? tokens.pop() : undefined;
        const earlier = previous?.kind === "string" ? previous.parts : [];
        tokens.push({
          kind: "string",
          parts: earlier.concat(parts),
          at: spanFrom(previous?.at.start ?? start),
        });
      } else if (CLOSING[text.charAt(offset)]) tokens.push(readGroup(offset++, depth));
      else {
        const word = take(WORD);
        tokens.push({
          kind: word ? "word" : "punctuation",
          text: word ?? take(PUNCTUATION) ?? "",
          at: spanFrom(start),
        });
      }
    }
    return tokens;
  }

  const tokens = readTokens(0);
  if (offset < text.length) throw errorAt(`this ${text.charAt(offset)} closes nothing`, offset);
  return tokens;
}

/** Returns the word, punctuation or opening bracket of a token, and undefined for a string. */
export function textOf(token: Token | undefined): string | undefined {
  return token?.kind === "string" ? undefined : token?.text;
}

export function isGroup(token: Token | undefined, opening: string): token is Group {
  return token?.kind === "group" && token.text === opening;
}

/** Drops type arguments such as `<List<String>>`, whose commas would otherwise separate elements. */
export function withoutTypeArguments(tokens: readonly Token[]): Token[] {
  const kept: Token[] = [];
  let opened: number[] = [];
  for (const token of tokens) {
    const text = textOf(token);
    const start = text === ">" ? opened.pop() : undefined;
    if (text === "<") opened.push(kept.length);
    else if (token.kind !== "word" && !/^[>,?.]$/.test(text ?? "")) opened = [];
    if (start === undefined) kept.push(token);
    else kept.length = start;
  }
  return kept;
}

/** Splits tokens at each separator, and drops the empty lists. */
export function splitAt(separator: string, tokens: readonly Token[]): Token[][] {
  const lists: Token[][] = [[]];
  for (const token of withoutTypeArguments(tokens)) {
    if (textOf(token) === separator) lists.push([]);
    else lists.at(-1)?.push(token);
  }
  return lists.filter((list) => list.length > 0);
}
