// Reads a sparse file, of which a tar archive stores only the ranges that hold data.
import type { ByteSource } from "../../../io/byte-source.js";

/** A range of a sparse file that holds data. Every byte outside the extents is zero. */
export interface Extent {
  /** The offset of the range in the file. */
  readonly start: number;
  readonly length: number;
  /** The offset of the range's data in the archive. */
  readonly offset: number;
}

/** Returns a sparse file with zeros in its holes. Closing the result leaves the archive open. */
export function sparseSource(archive: ByteSource, extents: readonly Extent[], size: number): ByteSource {
  return {
    size,
    read(from, wanted) {
      const bytes = Buffer.alloc(Math.max(0, Math.min(wanted, size - from)));
      for (const { start, length, offset } of extents) {
        const first = Math.max(start, from);
        const last = Math.min(start + length, from + bytes.length);
        if (first < last) archive.read(offset + first - start, last - first).copy(bytes, first - from);
      }
      return bytes;
    },
    close() {},
  };
}
