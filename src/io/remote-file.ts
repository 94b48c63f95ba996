// Reads a file on a server, and downloads only the ranges that are needed.
import { InputError } from "../model/errors.js";
import type { ByteSource } from "./byte-source.js";
import { mapConcurrently } from "./concurrency.js";
import type { Http } from "./download.js";
import type { OnBytes, Reply } from "./http-reply.js";

/** A range of bytes. `end` is exclusive. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** Thrown by a read of bytes that have not been fetched. */
export class RangeNotFetched extends InputError {
  constructor(readonly range: ByteRange) {
    super(`bytes ${range.start} to ${range.end} were not downloaded`);
  }
}

export interface RemoteFile extends ByteSource {
  /** True when the whole file has been downloaded, as happens when the server ignores `Range`. */
  readonly isWhole: boolean;
  /** Makes one request for each range that has not been downloaded yet. */
  fetch(ranges: readonly ByteRange[]): Promise<void>;
}

const REQUESTS_AT_ONCE = 6;
/** The parts are held in memory. Past this size, the whole file is downloaded to disk instead. */
const MAX_BYTES_HELD = 64 * 1024 * 1024;
const FIRST_RANGE = { start: 0, end: 4 };

export function totalBytes(ranges: readonly ByteRange[]): number {
  return ranges.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** Covers `ranges` with at most `most` ranges and the fewest bytes, by closing the smallest gaps between them. */
export function mergeRanges(ranges: readonly ByteRange[], most: number): ByteRange[] {
  const sorted = ranges.toSorted((a, b) => a.start - b.start);
  let end = -Infinity;
  const gaps = sorted.map((range, index) => {
    const size = range.start - end;
    end = Math.max(end, range.end);
    return { index, size };
  });
  const kept = gaps.filter(({ size }) => size > 0).sort((a, b) => b.size - a.size);
  const firsts = new Set(kept.slice(0, most).map(({ index }) => index));
  const merged: { start: number; end: number }[] = [];
  for (const [index, range] of sorted.entries()) {
    const last = merged.at(-1);
    if (!last || firsts.has(index)) merged.push({ ...range });
    else last.end = Math.max(last.end, range.end);
  }
  return merged;
}

/** Opens a file on a server. `name` is its name in error messages. The caller must close the result. */
export async function openRemoteFile(
  http: Http,
  url: string,
  name: string,
  onBytes?: OnBytes,
): Promise<RemoteFile> {
  const parts: { start: number; bytes: Buffer }[] = [];
  let whole: Promise<ByteSource> | undefined;
  let downloaded: ByteSource | undefined;
  let size: number | undefined;
  // A registry redirects to a signed URL, and later requests go to that URL directly.
  let address = url;

  const partWith = ({ start, end }: ByteRange) =>
    parts.find((part) => part.start <= start && end <= part.start + part.bytes.length);

  async function takeWhole(reply: Reply): Promise<void> {
    // Several requests may be answered with the whole file at once, and one copy is enough.
    whole ??= reply.spool(onBytes);
    try {
      downloaded = await whole;
    } catch (error) {
      whole = undefined;
      throw error;
    }
    size = downloaded.size;
  }

  /** Stores a range. Returns false when the server sends another range than was requested, or omits the file's size. */
  async function takePart(reply: Reply, { start, end }: ByteRange): Promise<boolean> {
    const [, first, last, total] =
      /^bytes (\d+)-(\d+)\/(\d+)$/.exec(reply.header("content-range") ?? "")?.map(Number) ?? [];
    if (total === undefined || total !== (size ??= total)) return false;
    const length = Math.min(end, total) - start;
    if (first !== start || last !== start + length - 1) return false;
    const bytes = await reply.bytes(length);
    if (bytes.length === length) parts.push({ start, bytes });
    return bytes.length === length;
  }

  async function request(range: ByteRange): Promise<void> {
    // If a download of the whole file fails, the request that started it reports the error.
    await whole?.catch(() => {});
    if (downloaded) return;
    const headers = { range: `bytes=${range.start}-${range.end - 1}` };
    const isTaken = await http.get(address, { name, headers }, async (reply) => {
      address = reply.url;
      return reply.status === 206 ? takePart(reply, range) : takeWhole(reply).then(() => true);
    });
    if (!isTaken && !downloaded) await http.get(address, { name }, takeWhole);
  }

  await request(FIRST_RANGE);
  return {
    get size() {
      return size ?? 0;
    },
    get isWhole() {
      return downloaded !== undefined;
    },
    read(start, length) {
      if (downloaded) return downloaded.read(start, length);
      const range = { start, end: Math.min(start + length, size ?? 0) };
      const part = partWith(range);
      if (!part) throw new RangeNotFetched(range);
      return part.bytes.subarray(start - part.start, range.end - part.start);
    },
    async fetch(ranges) {
      const wanted = downloaded ? [] : ranges.filter((range) => !partWith(range));
      const total = totalBytes(wanted);
      if (parts.reduce((sum, { bytes }) => sum + bytes.length, total) > MAX_BYTES_HELD)
        return http.get(address, { name }, takeWhole);
      let done = 0;
      await mapConcurrently(wanted, REQUESTS_AT_ONCE, async (range) => {
        await request(range);
        if (!downloaded) onBytes?.((done += range.end - range.start), total);
      });
    },
    close: () => downloaded?.close(),
  };
}
