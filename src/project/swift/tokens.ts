// Splits Swift source into tokens, drops comments, and nests the tokens between brackets into groups.
import type { SourceFile } from "../../model/source.js";
import { MAX_PROJECT_NESTING } from "../limits.js";
import { errorAt, matchAt } from "../parsing.js";

export interface Token {
  readonly kind: "word" | "number" | "operator" | "punctuation" | "string" | "group";
  /** The token's text. A group has its opening bracket here, and a string has an empty text. */
  readonly text: string;
  /** The tokens inside a group. */
  readonly tokens: readonly Token[];
  /** The literal parts of a string, and a group for each interpolation. */
  readonly parts?: readonly (string | Token)[];
  readonly start: number;
  readonly end: number;
  readonly startsLine: boolean;
  readonly followsSpace: boolean;
}

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", 0: "\0" };
const SPACE_OR_LINE_COMMENT = /\s+|\/\/[^\r\n]*/y;
const STRING_START = /#*"(?:"")?/y;
const SIMPLE_TOKENS = [
  ["word", /[#@$]?[\p{L}_][\p{L}\p{N}_]*|\$\d+|`[^`\r\n]+`/uy],
  ["number", /\d\w*/y],
  ["operator", /\.\.[.<]|(?:[-+*=!<>&|^~%?]|\/(?![/*]))+/y],
  ["punctuation", /[^]/y],
] as const;

export function tokenize(file: SourceFile): Token[] {
  const { text } = file;
  let at = 0;

  /** Skips a block comment, which may be nested in Swift. */
  function skipBlockComment(): void {
    const delimiter = /\/\*|\*\//g;
    delimiter.lastIndex = at;
    let depth = 0;
    do {
      const match = delimiter.exec(text);
      if (!match) throw errorAt(file, at, "this comment is never closed");
      depth += match[0] === "/*" ? 1 : -1;
    } while (depth > 0);
    at = delimiter.lastIndex;
  }

  function skipSpace(): void {
    for (;;) {
      const space = matchAt(SPACE_OR_LINE_COMMENT, text, at);
      if (space !== undefined) at += space.length;
      else if (text.startsWith("/*", at)) skipBlockComment();
      else return;
    }
  }

  /** Reads what follows a backslash, other than an interpolation. */
  function readEscape(): string {
    const escape = matchAt(/u\{[\da-f]{1,5}\}|[ \t]*\r?\n|[^]/iy, text, at) ?? "";
    at += escape.length;
    if (escape.startsWith("u{")) return String.fromCodePoint(parseInt(escape.slice(2), 16));
    return escape.endsWith("\n") ? "" : (ESCAPES[escape] ?? escape);
  }

  function readString(opening: string, depth: number): (string | Token)[] {
    const start = at;
    const hashes = opening.replaceAll('"', "");
    const closing = opening.slice(hashes.length) + hashes;
    const isMultiline = closing.startsWith('"""');
    const parts: (string | Token)[] = [];
    let literal = "";
    for (at += opening.length; !text.startsWith(closing, at);) {
      if (at >= text.length || (!isMultiline && text[at] === "\n")) {
        throw errorAt(file, start, "this string is never closed");
      }
      if (!text.startsWith(`\\${hashes}`, at)) {
        literal += text[at++];
        continue;
      }
      at += 1 + hashes.length;
      if (text[at] === "(") {
        parts.push(literal, readToken(depth, ""));
        literal = "";
      } else {
        literal += readEscape();
      }
    }
    at += closing.length;
    parts.push(literal);
    // No name, path, URL or checksum contains a line break, so the breaks and indentation of a multi-line
    // string are dropped.
    return parts.map((it) => (isMultiline && typeof it === "string" ? it.replace(/\s{2,}|\n/g, "") : it));
  }

  function readToken(depth: number, space: string): Token {
    const start = at;
    const place = { start, startsLine: /[\r\n]/.test(space), followsSpace: space !== "" };
    const first = text[at] ?? "";
    if (first in CLOSERS) {
      if (depth >= MAX_PROJECT_NESTING) {
        throw errorAt(file, at, `brackets are nested past the limit of ${MAX_PROJECT_NESTING} levels`);
      }
      at++;
      const tokens = readUntilCloser(depth + 1);
      if (at >= text.length) throw errorAt(file, start, `this ${first} is never closed`);
      if (text[at] !== CLOSERS[first]) throw errorAt(file, at, `expected ${CLOSERS[first]}, not ${text[at]}`);
      return { ...place, kind: "group", text: first, tokens, end: ++at };
    }
    const opening = matchAt(STRING_START, text, at);
    if (opening !== undefined) {
      const parts = readString(opening, depth);
      return { ...place, kind: "string", text: "", tokens: [], parts, end: at };
    }
    const [kind, pattern] = SIMPLE_TOKENS.find(([, it]) => matchAt(it, text, at)) ?? SIMPLE_TOKENS[3];
    at += matchAt(pattern, text, at)?.length ?? 1;
    return { ...place, kind, text: text.slice(start, at).replaceAll("`", ""), tokens: [], end: at };
  }

  function readUntilCloser(depth: number): Token[] {
    const tokens: Token[] = [];
    for (;;) {
      const before = at;
      skipSpace();
      if (/^[)\]}]?$/.test(text[at] ?? "")) return tokens;
      tokens.push(readToken(depth, text.slice(before, at)));
    }
  }

  const tokens = readUntilCloser(0);
  if (at < text.length) throw errorAt(file, at, `this ${text[at]} closes nothing`);
  return tokens;
}

/** Splits tokens at commas, and drops empty parts. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const runs: Token[][] = [[]];
  for (const token of tokens) {
    if (token.text === ",") runs.push([]);
    else runs.at(-1)?.push(token);
  }
  return runs.filter((run) => run.length > 0);
}

/** Yields the outermost sequence of tokens, and then the contents of each group at any depth. */
export function* allRuns(tokens: readonly Token[]): Generator<readonly Token[]> {
  yield tokens;
  for (const token of tokens) if (token.kind === "group") yield* allRuns(token.tokens);
}

/**
 * Returns the index of the first token with this text at or after `from`, or `tokens.length` when there is
 * none.
 */
export function indexOfText(tokens: readonly Token[], text: string, from: number): number {
  let index = from;
  while (index < tokens.length && tokens[index]?.text !== text) index++;
  return index;
}
