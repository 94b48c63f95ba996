// Random access to bytes, whether they are in a file, in memory, in an archive or on a server.
import { createHash } from "node:crypto";

/** Random access to one file's bytes. */
export interface ByteSource {
  readonly size: number;
  /** Where the bytes start in an open file, if they are stored there as they are. Another thread can read them there. */
  readonly onDisk?: { readonly descriptor: number; readonly offset: number } | undefined;
  /**
   * Returns fewer than `length` bytes only at the end of the file. The result may be a view of `scratch`, which must
   * have room for `length` bytes, so that a pass over a large file allocates no new memory.
   */
  read(offset: number, length: number, scratch?: Buffer): Buffer;
  close(): void;
}

export function bufferSource(bytes: Buffer): ByteSource {
  return {
    size: bytes.length,
    read: (offset, length) => bytes.subarray(offset, offset + length),
    close() {},
  };
}

/** Returns a range of `source` as a source of its own. Closing the range leaves `source` open. */
export function sliceOf(source: ByteSource, start: number, size: number): ByteSource {
  const { onDisk } = source;
  return {
    size,
    onDisk: onDisk && start + size <= source.size ? { ...onDisk, offset: onDisk.offset + start } : undefined,
    read: (offset, length, scratch) =>
      source.read(start + offset, Math.max(0, Math.min(length, size - offset)), scratch),
    close() {},
  };
}

export const CHUNK_BYTES = 1024 * 1024;

/** Yields all the bytes of a source, in chunks of at most `CHUNK_BYTES`. */
export function* chunksOf(source: ByteSource): Generator<Buffer> {
  for (let offset = 0; offset < source.size; offset += CHUNK_BYTES) yield source.read(offset, CHUNK_BYTES);
}

/** Returns the SHA-256 of a source, in lower-case hex. */
export function sha256Of(source: ByteSource): string {
  const hash = createHash("sha256");
  for (const chunk of chunksOf(source)) hash.update(chunk);
  return hash.digest("hex");
}
