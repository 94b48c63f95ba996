// Parses the parts of a tar entry that do not fit its header: pax records (POSIX.1-2001) and the map of a sparse
// file.
import type { Extent } from "./sparse.js";

const SPACE = 0x20;
const NEWLINE = 0x0a;
const RECORDS_KEPT = /^(path|linkpath|size|GNU\.sparse\.(major|name|realsize|size))=/;

/** Parses a decimal number. Returns undefined for any other text. */
export function decimal(text: string | undefined): number | undefined {
  return text !== undefined && /^\d{1,20}$/.test(text) ? Number(text) : undefined;
}

/**
 * Adds the records that decide what is unpacked, and returns whether all were well formed. Records are split by their
 * lengths. node-tar splits them at newlines, so it could mistake a part of an extended attribute for a path.
 */
export function addPaxRecords(bytes: Buffer, records: Map<string, string>): boolean {
  for (let at = 0; at < bytes.length && bytes[at] !== 0;) {
    const space = bytes.indexOf(SPACE, at);
    const end = at + (decimal(bytes.toString("latin1", at, space)) ?? 0);
    if (space < 0 || end <= space + 1 || bytes[end - 1] !== NEWLINE) return false;
    const key = RECORDS_KEPT.exec(bytes.toString("latin1", space + 1, Math.min(end, space + 32)))?.[1];
    if (key !== undefined) records.set(key, bytes.toString("utf8", space + key.length + 2, end - 1));
    at = end;
  }
  return true;
}

/**
 * Parses the map of GNU's sparse format 1.0, which a Mac's tar writes for a file with holes. The map is a count, then
 * a start and a length for each extent, with one number on each line. Returns undefined if `text` is incomplete.
 */
export function parseSparseMap(text: string): { numbers: number[]; length: number } | undefined {
  const count = decimal(text.slice(0, text.indexOf("\n")));
  if (count === undefined) return undefined;
  const lines = text.split("\n", 2 * count + 2);
  if (lines.length < 2 * count + 2) return undefined;
  const numbers = lines.slice(1, -1).map((line) => decimal(line) ?? NaN);
  return { numbers, length: lines.slice(0, -1).join("\n").length + 1 };
}

/** Returns undefined unless the extents are in order, lie inside a file of `size` bytes and fill the stored range. */
export function extentsOf(
  numbers: readonly number[],
  stored: { readonly start: number; readonly end: number },
  size: number,
): Extent[] | undefined {
  const extents: Extent[] = [];
  let offset = stored.start;
  let covered = 0;
  for (let index = 0; index < numbers.length; index += 2) {
    const [start = NaN, length = NaN] = numbers.slice(index, index + 2);
    if (!(start >= covered && start + length <= size)) return undefined;
    extents.push({ start, length, offset });
    covered = start + length;
    offset += length;
  }
  return offset === stored.end ? extents : undefined;
}
