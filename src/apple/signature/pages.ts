import { hash } from "node:crypto";
import type { ByteSource } from "../../tree/tree.js";
import { digestRange, HASH_CHUNK_BYTES, hashChunk } from "../support/digest.js";
import type { CodeDirectory } from "./code-directory.js";

/** A plain view is cheaper to make than a `Buffer`. The chunk may end early, in a file that is cut short. */
function pageOf(chunk: Buffer, at: number, size: number): Uint8Array {
  const start = Math.min(at, chunk.length);
  return new Uint8Array(chunk.buffer, chunk.byteOffset + start, Math.min(size, chunk.length - start));
}

/** The offset, from `start`, of the first page whose hash is not the directory's. */
export function firstChangedPage(
  { digestName, hashSize, codeLimit, pageSize, pageHashes }: CodeDirectory,
  source: ByteSource,
  start: number,
): number | undefined {
  // Both are powers of two, unless one page holds all the code.
  const step = Math.max(pageSize, HASH_CHUNK_BYTES);
  for (let offset = 0; offset < codeLimit; offset += step) {
    const length = Math.min(step, codeLimit - offset);
    const chunk = pageSize <= HASH_CHUNK_BYTES ? hashChunk(source, start + offset, length) : undefined;
    const first = (offset / pageSize) * hashSize;
    const signed = pageHashes.toString("binary", first, first + Math.ceil(length / pageSize) * hashSize);
    for (let at = 0, slot = 0; at < length; at += pageSize, slot += hashSize) {
      // A digest as text costs far less than one in a buffer of its own.
      const actual = chunk
        ? hash(digestName, pageOf(chunk, at, pageSize), "binary")
        : digestRange(digestName, source, start + offset, length).toString("binary");
      if (actual.slice(0, hashSize) !== signed.slice(slot, slot + hashSize)) return offset + at;
    }
  }
  return undefined;
}
