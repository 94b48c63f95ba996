// Adds and removes the elements of a Dart list literal, in the style of their neighbours.
import type { CacheEntry, CacheSection } from "../../model/facts/cache-list.js";
import {
  aboveComments,
  indentAt,
  insert,
  lineEnd,
  lineStart,
  replace,
  startsItsLine,
  textOf,
} from "../text/edit.js";
import type { Edit } from "../text/edit.js";

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Puts the path beside the entries that are most like it, so that a sorted list stays sorted. */
export function addElement({ literalAt: list, entries }: CacheSection, path: string): Edit[] | undefined {
  if (!list) return undefined;
  const { file } = list;
  const own = entries.filter(({ at, isLiteral }) => isLiteral && at.start > list.start && at.end < list.end);
  const quote = own[0] && textOf(own[0].at).endsWith('"') ? '"' : "'";
  const literal = quote + path.replace(/[\\$'"]/g, "\\$&") + quote;

  const closest = Math.max(...own.map((entry) => sharedLength(entry.path, path)));
  const alike = own.filter((entry) => sharedLength(entry.path, path) === closest);
  const previous = alike.findLast((entry) => entry.path < path)?.at;
  const next = alike[0]?.at;
  if (previous) {
    const rest = file.text.slice(previous.end, lineEnd(file, previous.end));
    const endsItsLine = startsItsLine(previous) && /^\s*,\s*(\/\/.*)?$/.test(rest);
    const line = `\n${indentAt(file, previous.start)}${literal}`;
    if (endsItsLine) return [insert(file, lineEnd(file, previous.end), `${line},`)];
    return [insert(file, previous.end, startsItsLine(previous) ? `,${line}` : `, ${literal}`)];
  }
  if (next && startsItsLine(next))
    return [insert(file, aboveComments(next), `${indentAt(file, next.start)}${literal},\n`)];
  if (next) return [insert(file, next.start, `${literal}, `)];
  const indent = indentAt(file, list.start);
  const closing = textOf(list).includes("\n") ? "" : `\n${indent}`;
  return [insert(file, list.start + 1, `\n${indent}  ${literal},${closing}`)];
}

/**
 * Removes an element with its comma, and with its line if it is alone there. This also works for GN and Python lists.
 */
export function removeElement({ at, isLiteral }: Pick<CacheEntry, "at" | "isLiteral">): Edit | undefined {
  if (!isLiteral) return undefined;
  const { file } = at;
  const rest = file.text.slice(at.end, lineEnd(file, at.end));
  if (startsItsLine(at) && /^\s*,?\s*((\/\/|#).*)?$/.test(rest)) {
    const end = file.text.indexOf("\n", at.end) + 1 || file.text.length;
    return replace({ file, start: lineStart(file, at.start), end }, "");
  }
  return replace({ ...at, end: at.end + (/^\s*,\s*/.exec(rest)?.[0].length ?? 0) }, "");
}
