// Splits a command line into tokens as a POSIX shell does.
import { concat, hole, type Str } from "../../values/str.js";

export type ShellToken =
  | { readonly kind: "operator"; readonly text: string }
  /** `isPattern` is true when the word has a wildcard outside quotes. */
  | { readonly kind: "word"; readonly word: Str; readonly isPattern: boolean };

const TOKEN =
  /[ \t]+|\\\n|(&&|\|\||\d?>>?(?:&\d)?|[;&|<()\n])|'([^']*)'|"((?:[^"\\]|\\[^])*)"|\\([^])|([^\s;&|<>()'"\\]+)/y;
const MAX_LINE_LENGTH = 100_000;

/**
 * Returns the tokens of a line, or undefined when it has an unclosed quote or is too long. Variables and command
 * substitutions become holes.
 */
export function shellTokens(line: Str): ShellToken[] | undefined {
  if (line.text.length > MAX_LINE_LENGTH) return undefined;
  const tokens: ShellToken[] = [];
  let parts: Str[] = [];
  let isPattern = false;
  const endWord = () => {
    if (parts.length > 0) tokens.push({ kind: "word", word: concat(parts), isPattern });
    [parts, isPattern] = [[], false];
  };
  for (let at = 0; at < line.text.length;) {
    TOKEN.lastIndex = at;
    const [whole, operator, single, double, escaped, bare] = TOKEN.exec(line.text) ?? [];
    if (whole === undefined) return undefined;
    const end = at + whole.length;
    if (/[$`]/.test(bare ?? double ?? ""))
      parts.push(hole({ reason: "the shell's substitutions are not modelled", at: line.at }));
    else if (bare !== undefined) parts.push(line.slice(at, end));
    else if (escaped !== undefined) parts.push(line.slice(at + 1, end));
    else if (single !== undefined) parts.push(line.slice(at + 1, end - 1));
    else if (double !== undefined)
      parts.push(line.slice(at + 1, end - 1).derive(double.replace(/\\(["\\])/g, "$1")));
    else endWord();
    isPattern ||= /[*?[]/.test(bare ?? "");
    if (operator) tokens.push({ kind: "operator", text: operator });
    at = end;
  }
  endWord();
  return tokens;
}
