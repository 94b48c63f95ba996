// Quotes source text in messages.
import type { Span } from "../../../model/source.js";

/** Returns the text of a span on one line. */
export function textOf({ file, start, end }: Span): string {
  return file.text.slice(start, end).replace(/\s+/g, " ");
}
