// Defines the input and output of the tar and cpio scanners, which read an archive once from start to end.
import type { StoredMember } from "./stored.js";
import type { Extent } from "./tar/sparse.js";

/** Reads bytes, and returns fewer than `length` only at the end. The offset must never decrease between calls. */
export type Read = (offset: number, length: number) => Promise<Buffer>;

export interface ScannedMember extends StoredMember {
  /** The offset of the member's data in the uncompressed archive. */
  readonly offset: number;
  /** Where the data of a sparse file lies. */
  readonly extents?: readonly Extent[] | undefined;
}

export interface Scanned {
  readonly members: readonly ScannedMember[];
  /** The archive is truncated if it is shorter than this. */
  readonly end: number;
}

/** Reads from a stream, and keeps only the bytes from the last offset on. `onChunk` is called once for every chunk. */
export function forwardReader(
  chunks: AsyncGenerator<Buffer, void>,
  onChunk: (chunk: Buffer) => void,
): { read: Read; close(): Promise<unknown> } {
  let held: Buffer = Buffer.alloc(0);
  let end = 0;
  async function read(offset: number, length: number): Promise<Buffer> {
    if (end < offset + length) {
      const pieces = offset < end ? [held.subarray(offset - end)] : [];
      while (end < offset + length) {
        const next = await chunks.next();
        if (next.done) break;
        onChunk(next.value);
        end += next.value.length;
        if (end > offset) pieces.push(next.value);
      }
      held = pieces.length === 1 && pieces[0] ? pieces[0] : Buffer.concat(pieces);
    }
    const start = offset - (end - held.length);
    return held.subarray(start, start + length);
  }
  return { read, close: () => chunks.return() };
}
