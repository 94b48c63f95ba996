// Reads and writes string literals in GN, Python and JavaScript.
import type { Span } from "../../model/source.js";
import { textOf } from "./edit.js";
import { isGn } from "./language.js";

/** Matches text that needs no escaping inside the quotes of any language. */
export const NEEDS_NO_ESCAPE = /^[^"'`\\${}%\p{Cc}]*$/u;

/** Writes `text` as a GN string literal. */
export function quote(text: string): string {
  return `"${text.replace(/["$]|\\(?=["$\\]|$)/g, "\\$&")}"`;
}

/** Returns the text of a string literal that has no escape and no interpolation, and undefined for any other source. */
export function plainText(source: string): string | undefined {
  return /^(["'])([^"'\\$]*)\1$/.exec(source)?.[2];
}

/** Writes `text` as a string literal in the language and quote style of `model`. */
export function literalLike(model: Span, text: string): string {
  if (isGn(model.file)) return quote(text);
  const json = JSON.stringify(text);
  const mark = /["']/.exec(textOf(model))?.[0] ?? /(?<!["'])["'](?!["'])/.exec(model.file.text)?.[0];
  return mark === "'" && NEEDS_NO_ESCAPE.test(text.replaceAll("\n", "")) ? `'${json.slice(1, -1)}'` : json;
}
