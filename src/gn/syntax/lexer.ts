// This file splits GN source text into tokens.
import { SourceError } from "../../model/errors.js";
import type { SourceFile, Span } from "../../model/source.js";

// prettier-ignore
const PUNCTUATION = [
  "(", ")", "[", "]", "{", "}", ",", ".", "+", "-", "!", "=", "<", ">",
  "+=", "-=", "!=", "==", "<=", ">=", "&&", "||",
] as const;

export type Token = (typeof PUNCTUATION)[number] | "word" | "integer" | "string" | "end";

const PUNCTUATION_BY_TEXT = new Map<string, Token>(PUNCTUATION.map((token) => [token, token]));

/** The punctuation tokens that never start a longer token, indexed by character code. */
const SINGLE_CHARACTERS = Array.from({ length: 0x80 }, (_, code) =>
  "()[]{},.".includes(String.fromCharCode(code))
    ? PUNCTUATION_BY_TEXT.get(String.fromCharCode(code))
    : undefined,
);

// Sticky regular expressions run as machine code from the first file on, long before V8 would optimize a loop
// over characters.
const SPACE = /[ \n\r]*/y;
const WORD = /[A-Za-z_]\w*/y;
const DIGITS = /-?\d\w*/y;
const STRING_TEXT = /[^"\\\n]*/y;

/** The errors for characters that people often type by mistake. */
const MISTAKES: Readonly<Record<string, readonly [message: string, help: string]>> = {
  "\t": ["gn does not allow a tab here", "indent with spaces"],
  "'": ["gn does not allow single quotes", "write strings in double quotes"],
  ";": ["gn does not allow semicolons", "remove it"],
  "\u00A0": ["gn does not allow a no-break space", "replace it with a plain space"],
  "“": ["gn does not allow curly quotes", "write strings in straight double quotes"],
  "/": ["unexpected `/`", "comments start with #, and paths are written in double quotes"],
};

/** Returns the end of a sticky expression's match at `from`, or `from` when it does not match. */
function skip(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : from;
}

export function wordEnd(text: string, from: number): number {
  return skip(WORD, text, from);
}

/** The lexer holds only the current token, so that no memory is allocated for tokens. */
export class Lexer {
  token: Token = "end";
  start = 0;
  /** The offset at which the previous token ends. */
  lastEnd = 0;
  readonly comments: Span[] = [];

  constructor(
    readonly file: SourceFile,
    public end = 0,
    private readonly limit = file.text.length,
  ) {
    this.advance();
  }

  text(): string {
    return this.file.text.slice(this.start, this.end);
  }

  error(message: string, help?: string): SourceError {
    return new SourceError(message, { file: this.file, start: this.start, end: this.end }, help);
  }

  advance(): void {
    const { text } = this.file;
    let at = (this.lastEnd = this.end);
    let code = text.charCodeAt(at);
    if (code === 0x20) code = text.charCodeAt(++at);
    if (code <= 0x20) code = text.charCodeAt((at = skip(SPACE, text, at)));
    while (code === 0x23 && at < this.limit)
      code = text.charCodeAt((at = skip(SPACE, text, this.comment(at))));
    this.start = this.end = at;
    const single = SINGLE_CHARACTERS[code];
    if (at >= this.limit) this.token = "end";
    else if (!single) this.token = this.scan(text, at);
    else {
      this.token = single;
      this.end++;
    }
  }

  private comment(start: number): number {
    const { text } = this.file;
    const newline = text.indexOf("\n", start);
    const end = newline < 0 ? text.length : newline - Number(text[newline - 1] === "\r");
    this.comments.push({ file: this.file, start, end });
    return end;
  }

  private scan(text: string, at: number): Token {
    const first = text.charAt(at);
    if (first === '"') return this.string(text, at + 1);
    if (first >= "A" && (this.end = skip(WORD, text, at)) > at) return "word";
    if (first >= "-" && first <= "9" && (this.end = skip(DIGITS, text, at)) > at) return "integer";
    const second = text.charAt(at + 1);
    const pair = second === "=" || second === first ? PUNCTUATION_BY_TEXT.get(first + second) : undefined;
    const token = pair ?? PUNCTUATION_BY_TEXT.get(first);
    this.end = at + (token?.length ?? 1);
    if (token) return token;
    const code = (text.codePointAt(at) ?? 0).toString(16).toUpperCase().padStart(4, "0");
    const shown = first > " " && first <= "~" ? `\`${first}\`` : `character U+${code}`;
    const [message, help] = MISTAKES[first] ?? [`unexpected ${shown}`];
    throw this.error(message, help);
  }

  private string(text: string, from: number): Token {
    let at = skip(STRING_TEXT, text, from);
    while (text[at] === "\\" && text[at + 1] !== "\n") at = skip(STRING_TEXT, text, at + 2);
    if (at >= this.limit || text[at] !== '"') {
      this.end = Math.min(at, this.limit);
      throw this.error("this string has no closing quote on its line");
    }
    this.end = at + 1;
    return "string";
  }
}
