// Corrects a name where it is written, in any language.
import type { Span } from "../model/source.js";
import { replace, textOf } from "./edit.js";
import type { Edit } from "./edit.js";
import { quote } from "./gn/style.js";
import { isGn } from "./gn/syntax.js";

/** How far around a difference the source is searched for it. */
const MAX_CONTEXT = 12;
/** Text that means itself inside any language's quotes. */
const NEEDS_NO_ESCAPE = /^[^"'`\\${}%\p{Cc}]*$/u;

/** Edits that might make the expression at `at` give `right` instead of `wrong`. */
export function* respell(at: Span, wrong: string, right: string): Generator<Edit> {
  const narrow = changeInPlace(at, wrong, right);
  if (narrow) yield narrow;
  if (/^\w*["'`]/.test(textOf(at))) yield replace(at, literalLike(at, right));
}

/** The text of a string literal that has no escape and no interpolation. Undefined for any other source. */
export function plainText(source: string): string | undefined {
  return /^(["'])([^"'\\$]*)\1$/.exec(source)?.[2];
}

/** A string literal in the language and quotes of `model`. */
export function literalLike(model: Span, text: string): string {
  if (isGn(model.file)) return quote(text);
  const json = JSON.stringify(text);
  const mark = /["']/.exec(textOf(model))?.[0] ?? /(?<!["'])["'](?!["'])/.exec(model.file.text)?.[0];
  return mark === "'" && NEEDS_NO_ESCAPE.test(text.replaceAll("\n", "")) ? `'${json.slice(1, -1)}'` : json;
}

/** Changes only what differs, which keeps interpolation and the breaks between adjacent literals. */
export function changeInPlace(at: Span, wrong: string, right: string): Edit | undefined {
  const shorter = Math.min(wrong.length, right.length);
  let head = 0;
  while (head < shorter && wrong[head] === right[head]) head++;
  let tail = 0;
  while (tail < shorter - head && wrong.at(-tail - 1) === right.at(-tail - 1)) tail++;
  const [end, replacement] = [wrong.length - tail, right.slice(head, right.length - tail)];
  if (!NEEDS_NO_ESCAPE.test(replacement)) return undefined;

  const source = textOf(at);
  for (let before = Math.min(head, MAX_CONTEXT); before >= 0; before--) {
    for (let after = Math.min(tail, MAX_CONTEXT); after >= 0; after--) {
      const needle = wrong.slice(head - before, end + after);
      const found = needle === "" ? -1 : source.indexOf(needle);
      if (found < 0 || source.includes(needle, found + 1)) continue;
      const start = at.start + found + before;
      return { file: at.file, start, end: start + end - head, text: replacement };
    }
  }
  return undefined;
}
