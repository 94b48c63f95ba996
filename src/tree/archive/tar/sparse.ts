import type { ByteSource } from "../../../io/byte-source.js";

/** A run of a sparse file's data. All else in the file is zero. */
export interface Extent {
  /** In the file. */
  readonly start: number;
  readonly length: number;
  /** In the archive. */
  readonly offset: number;
}

/** A sparse file with its holes filled in. Closing it leaves the archive open. */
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
