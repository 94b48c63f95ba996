import { hash } from "node:crypto";
import type { ByteSource } from "../tree/tree.js";
import type { CodeDirectory } from "./code-directory.js";
import { HASH_CHUNK_BYTES, digestRange } from "./digest.js";

/** The offset, from `start`, of the first page whose hash is not the directory's. */
export function firstChangedPage(
  directory: CodeDirectory,
  source: ByteSource,
  start: number,
): number | undefined {
  const { digestName, hashSize, codeLimit, pageSize, pageHashes } = directory;
  const step = Math.max(pageSize, HASH_CHUNK_BYTES - (HASH_CHUNK_BYTES % pageSize));
  for (let offset = 0; offset < codeLimit; offset += step) {
    const length = Math.min(step, codeLimit - offset);
    const chunk = step <= HASH_CHUNK_BYTES ? source.read(start + offset, length) : undefined;
    for (let at = 0; at < length; at += pageSize) {
      // A digest as text costs far less than one in a buffer of its own.
      const actual = chunk
        ? hash(digestName, chunk.subarray(at, at + pageSize), "binary")
        : digestRange(digestName, source, start + offset, length).toString("binary");
      const slot = ((offset + at) / pageSize) * hashSize;
      if (!actual.startsWith(pageHashes.toString("binary", slot, slot + hashSize))) return offset + at;
    }
  }
  return undefined;
}
