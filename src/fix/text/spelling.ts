// Corrects a misspelled string where it is written, in any language.
import type { Span } from "../../model/source.js";
import { replace, textOf } from "./edit.js";
import type { Edit } from "./edit.js";
import { literalLike, NEEDS_NO_ESCAPE } from "./literals.js";

/** The most characters on each side of a difference that are used to find it in the source. */
const MAX_CONTEXT = 12;

/** Yields edits that might make the expression at `at` evaluate to `right` instead of `wrong`. */
export function* respell(at: Span, wrong: string, right: string): Generator<Edit> {
  const narrow = changeInPlace(at, wrong, right);
  if (narrow) yield narrow;
  if (/^\w*["'`]/.test(textOf(at))) yield replace(at, literalLike(at, right));
}

/** Changes only the characters that differ, which keeps interpolation and the breaks between adjacent literals. */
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
