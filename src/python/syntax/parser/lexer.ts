// Reads Python's tokens one at a time, as "Lexical analysis" in the language reference defines them.
import type { SourceError } from "../../../model/errors.js";
import type { SourceFile, Span } from "../../../model/source.js";
import { invalid } from "./tree.js";

const KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global
  if import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

// V8 compiles regular expressions to machine code almost at once, so in a short run they beat a loop over characters.
const SPACE = /(?:[ \t\f]|\\(?:\r\n?|\n))*(?:#[^\r\n]*)?/y;
const BLANK_LINES = /(?:[ \t\f\r\n]|\\(?:\r\n?|\n)|#[^\r\n]*)*/y;
const ASCII_NAME = /[A-Za-z_]\w*/y;
const NAME = /[\p{ID_Start}_]\p{ID_Continue}*/uy;
const NUMBER = /(?:0[xob][\da-f_]+|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[+-]?\d[\d_]*)?)[jl]?/iy;
const OPERATOR = /[()[\]{},;~]|\.(?:\.\.)?|->|(?:\*\*|\/\/|<<|>>|[-+*/%&|^@<>=!:])=?/y;
const STRING_PREFIX = /^(?:[ubft]?r?|r[bft])$/i;
const QUOTE = /"""|'''|["']/y;
const STRING =
  /"""(?:[^"\\]|\\[^]|"(?!""))*"""|'''(?:[^'\\]|\\[^]|'(?!''))*'''|"(?!"")(?:[^"\\\r\n]|\\\r\n|\\[^])*"|'(?!'')(?:[^'\\\r\n]|\\\r\n|\\[^])*'/y;
const TAB_WIDTH = 8;

/** Returns the end of the match of a sticky expression at `from`, or `from` when it does not match. */
export function skip(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : from;
}

export class Lexer {
  /**
   * The present token. It is the text of a keyword or an operator, or else `<name>`, `<number>`, `<string>`,
   * `<f-string>`, `<newline>` or `<end>`.
   */
  token = "<newline>";
  start = 0;
  /** The end of the present token. For `<f-string>` it is the end of the opening quote. */
  end = 0;
  /** The end of the previous token, not counting `<newline>`. */
  lastEnd = 0;
  /** The indentation of the present logical line, or -1 at the end of the file. */
  indent = 0;
  /** The offsets of the brackets that are still open. */
  brackets: number[] = [];
  readonly text: string;

  constructor(readonly file: SourceFile) {
    this.text = file.text;
    this.advance();
  }

  tokenText(): string {
    return this.text.slice(this.start, this.end);
  }

  span(start = this.start, end = this.end): Span {
    return { file: this.file, start, end };
  }

  /** Tells whether at most a comment follows the present token on its line. */
  endsLine(): boolean {
    return "\r\n".includes(this.text.charAt(skip(SPACE, this.text, this.end)));
  }

  advance(): void {
    const { text } = this;
    const startsLine = this.token === "<newline>";
    if (!startsLine) this.lastEnd = this.end;
    let at = this.end;
    const next = text.charCodeAt(at);
    if (next <= 0x20 || next === 0x23 || next === 0x5c)
      at = skip(startsLine || this.brackets.length > 0 ? BLANK_LINES : SPACE, text, at);
    this.start = this.end = at;
    if (startsLine) this.indent = at < text.length ? this.indentAt(at) : -1;
    if (at < text.length) this.token = this.scan(at);
    else this.token = startsLine || this.brackets.length > 0 ? "<end>" : "<newline>";
  }

  private indentAt(at: number): number {
    const { text } = this;
    let start = at;
    while (text[start - 1] === " " || text[start - 1] === "\t") start--;
    let width = 0;
    for (; start < at; start++) width += text[start] === " " ? 1 : TAB_WIDTH - (width % TAB_WIDTH);
    return width;
  }

  private scan(at: number): string {
    const { text } = this;
    const first = text.charAt(at);
    if (first === "\n" || first === "\r") return "<newline>";
    if (first === '"' || first === "'") return this.string(at, "");
    if (first >= "A") {
      this.end = skip(ASCII_NAME, text, at);
      if (text.charCodeAt(this.end) > 0x7f) this.end = skip(NAME, text, at);
      if (this.end > at) return this.word();
    } else if (first >= "." && first <= "9" && (this.end = skip(NUMBER, text, at)) > at) return "<number>";
    this.end = skip(OPERATOR, text, at);
    if (this.end === at) throw this.unexpectedCharacter(at);
    if (first === "(" || first === "[" || first === "{") this.brackets.push(at);
    else if (first === ")" || first === "]" || first === "}") this.brackets.pop();
    return this.end === at + 1 ? first : this.tokenText();
  }

  private word(): string {
    const word = this.tokenText();
    const next = this.text[this.end];
    if ((next === '"' || next === "'") && STRING_PREFIX.test(word)) return this.string(this.end, word);
    return KEYWORDS.has(word) ? word : "<name>";
  }

  private string(quote: number, prefix: string): string {
    const hasFields = prefix !== "" && /[ft]/i.test(prefix);
    this.end = skip(hasFields ? QUOTE : STRING, this.text, quote);
    if (this.end === quote) throw this.unendedString(this.start, skip(QUOTE, this.text, quote));
    return hasFields ? "<f-string>" : "<string>";
  }

  unendedString(start: number, end: number): SourceError {
    const isLong = /"""|'''/.test(this.text.slice(start, end));
    return invalid(`the string ${isLong ? "never ends" : "does not end on its line"}`, this.span(start, end));
  }

  private unexpectedCharacter(at: number): SourceError {
    const code = this.text.codePointAt(at) ?? 0;
    const shown =
      code > 0x20 && code < 0x7f
        ? `\`${this.text[at]}\``
        : `character U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
    return invalid(code === 0x60 ? "backquotes are Python 2" : `unexpected ${shown}`, this.span(at, at + 1));
  }

  /**
   * Returns the error for an unexpected token. Like Python, it names an unclosed bracket first, as the likelier
   * cause.
   */
  expected(what: string): SourceError {
    const open = this.unclosedBracket();
    if (open !== undefined)
      return invalid(`this \`${this.text[open]}\` is never closed`, this.span(open, open + 1));
    if (/^(?:<{7}|={7}|>{7})/.test(this.text.slice(this.start, this.start + 7)))
      return invalid("a merge conflict is not resolved", this.span());
    if (this.token === "<newline>" || this.token === "<end>")
      return invalid(`${what} is missing`, this.span(this.lastEnd, this.lastEnd));
    const found = this.token.endsWith("string>") ? "a string" : `\`${this.tokenText()}\``;
    return invalid(`expected ${what}, found ${found}`, this.span());
  }

  private unclosedBracket(): number | undefined {
    const { text } = this;
    const innermost = this.brackets.findLast((start) => start < this.start);
    let depth = this.brackets.length;
    for (let at = this.token === "<f-string>" ? this.start : this.end; depth > 0 && at < text.length;) {
      const character = text.charAt(at);
      depth += Number("([{".includes(character)) - Number(")]}".includes(character));
      const end = skip(character === "#" ? SPACE : STRING, text, at);
      // After a string that does not end, brackets cannot be told from text.
      if (end === at && "\"'".includes(character)) return undefined;
      at = Math.max(end, at + 1);
    }
    return depth > 0 ? innermost : undefined;
  }
}
