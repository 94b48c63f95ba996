// This file splits the contents of a string literal into plain text and `$` expansions (`gn help grammar`).
import { SourceError } from "../../model/errors.js";
import { intern } from "../../model/intern.js";
import type { SourceFile } from "../../model/source.js";
import type { Expression } from "./ast.js";
import { wordEnd } from "./lexer.js";

export const STRING_SPECIAL = /[\\$]/;
const HEX_BYTES = /(?:\$0x[\da-fA-F]{2})+/y;

/** Parses the expression between two offsets, which is the inside of a `${...}`. */
type ParseEmbedded = (file: SourceFile, from: number, to: number) => Expression;

/** Returns the parts of the string between the offsets `from` and `to`, with its escapes decoded. */
export function stringParts(
  file: SourceFile,
  from: number,
  to: number,
  parse: ParseEmbedded,
): (string | Expression)[] {
  const { text } = file;
  const parts: (string | Expression)[] = [];
  let plain = "";
  for (let at = from; at < to;) {
    const special = text.slice(at, to).search(STRING_SPECIAL);
    if (special !== 0) {
      plain += text.slice(at, (at = special < 0 ? to : at + special));
    } else if (text[at] === "\\") {
      if ('\\"$'.includes(text.charAt(at + 1))) at++;
      plain += text.charAt(at++);
    } else {
      const [part, end] = expansion(file, at, to, parse);
      if (typeof part === "string") plain += part;
      else {
        if (plain !== "") parts.push(plain);
        parts.push(part);
        plain = "";
      }
      at = end;
    }
  }
  if (plain !== "") parts.push(plain);
  return parts;
}

/**
 * Returns the text or expression that the `$` at offset `at` stands for, and the offset at which it ends.
 */
function expansion(
  file: SourceFile,
  at: number,
  to: number,
  parse: ParseEmbedded,
): [string | Expression, number] {
  const start = at + 1;
  const end = wordEnd(file.text, start);
  if (end > start)
    return [{ kind: "identifier", file, start, end, name: intern(file.text.slice(start, end)) }, end];
  HEX_BYTES.lastIndex = at;
  const bytes = HEX_BYTES.exec(file.text)?.[0];
  if (bytes) return [Buffer.from(bytes.replaceAll("$0x", ""), "hex").toString(), at + bytes.length];
  const close = file.text[start] === "{" ? file.text.indexOf("}", start) : -1;
  if (close >= 0 && close < to) {
    const inner = parse(file, start + 1, close);
    if (inner.kind === "identifier" || inner.kind === "member" || inner.kind === "subscript") {
      return [inner, close + 1];
    }
  }
  throw new SourceError(
    "`$` must begin `$name`, `${name}`, `${scope.name}`, `${list[0]}` or a byte such as `$0x0A`",
    { file, start: at, end: start },
    "write `\\$` for a dollar sign",
  );
}
