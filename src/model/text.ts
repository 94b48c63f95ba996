// Decodes, compares and pluralizes text.

export type TextEncoding = "utf-8" | "utf-8-bom" | "utf-16" | "invalid";

/**
 * Decodes a file as its author meant it, without a byte-order mark, and says how it was stored.
 * The caller decides whether the file's real consumer accepts that encoding.
 */
export function decodeText(bytes: Uint8Array): { text: string; encoding: TextEncoding } {
  const [first, second, third] = bytes;
  const little = (first === 0xff && second === 0xfe) || (Boolean(first) && second === 0 && bytes[3] === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && Boolean(second) && third === 0);
  if (little || big) {
    return { text: new TextDecoder(little ? "utf-16le" : "utf-16be").decode(bytes), encoding: "utf-16" };
  }
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return { text, encoding: first === 0xef && second === 0xbb && third === 0xbf ? "utf-8-bom" : "utf-8" };
  } catch {
    return { text: new TextDecoder().decode(bytes), encoding: "invalid" };
  }
}

/** Orders by code unit, so that reports are the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Returns a number with its noun, such as "1 zip" or "2 zips". */
export function count(n: number, singular: string, plural = `${singular}s`): string {
  return `${n} ${n === 1 ? singular : plural}`;
}

/**
 * Counts the edits that turn `a` into `b`, or returns `limit + 1` if there are more than `limit`. An edit inserts,
 * deletes or replaces a character, or swaps two adjacent characters.
 */
export function editDistance(a: string, b: string, limit: number): number {
  if (Math.abs(a.length - b.length) > limit) return limit + 1;
  let start = 0;
  while (start < a.length && a[start] === b[start]) start++;
  if (start === a.length || start === b.length) return Math.abs(a.length - b.length);
  if (limit === 0) return 1;
  const rest = (i: number, j: number) => 1 + editDistance(a.slice(start + i), b.slice(start + j), limit - 1);
  const swapped = a[start] === b[start + 1] && a[start + 1] === b[start];
  return Math.min(rest(1, 1), rest(1, 0), rest(0, 1), swapped ? rest(2, 2) : limit + 1);
}

/** Returns the candidate that `name` is most likely a typo for, or undefined if none is close enough. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let limit = Math.min(3, Math.max(1, Math.floor(name.length / 4)));
  let best: string | undefined;
  for (const candidate of candidates) {
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase(), limit);
    if (distance > limit) continue;
    if (distance === 0) return candidate;
    best = candidate;
    limit = distance - 1;
  }
  return best;
}
