// Hashes buffers, byte ranges and files.
import { createHash, hash } from "node:crypto";
import type { ByteSource } from "../../io/byte-source.js";
import type { FileTree } from "../../tree/tree.js";
import { withSource } from "./with-source.js";

export type DigestName = "sha1" | "sha256" | "sha384" | "sha512";

/** A chunk is small enough to stay in the processor's cache between being read and being hashed. */
export const HASH_CHUNK_BYTES = 256 * 1024;
const scratch = Buffer.allocUnsafeSlow(HASH_CHUNK_BYTES);

/** Reads at most `HASH_CHUNK_BYTES` into a shared buffer. The result is valid only until the next call. */
export function readHashChunk(source: ByteSource, offset: number, length: number): Buffer {
  return source.read(offset, Math.min(HASH_CHUNK_BYTES, length), scratch);
}

export function digest(name: DigestName, bytes: Buffer): Buffer {
  return hash(name, bytes, "buffer");
}

export function digestRange(algorithm: string, source: ByteSource, start = 0, length = source.size): Buffer {
  const hasher = createHash(algorithm);
  for (let done = 0; done < length; done += HASH_CHUNK_BYTES) {
    hasher.update(readHashChunk(source, start + done, length - done));
  }
  return hasher.digest();
}

export function digestFile(name: DigestName, tree: FileTree, path: string): Promise<Buffer> {
  return withSource(tree, path, (source) => digestRange(name, source));
}
