import { createHash, hash } from "node:crypto";
import type { ByteSource, FileTree } from "../tree/tree.js";

export type DigestName = "sha1" | "sha256" | "sha384" | "sha512";

/** Small enough to stay in the processor's cache between the read and the hash. */
export const HASH_CHUNK_BYTES = 128 * 1024;

export function digest(name: DigestName, bytes: Buffer): Buffer {
  return hash(name, bytes, "buffer");
}

export function digestRange(name: DigestName, source: ByteSource, start = 0, length = source.size): Buffer {
  const hasher = createHash(name);
  for (let done = 0; done < length; done += HASH_CHUNK_BYTES) {
    hasher.update(source.read(start + done, Math.min(HASH_CHUNK_BYTES, length - done)));
  }
  return hasher.digest();
}

export async function withSource<T>(
  tree: FileTree,
  path: string,
  use: (source: ByteSource) => T | Promise<T>,
): Promise<T> {
  const source = await tree.open(path);
  try {
    return await use(source);
  } finally {
    source.close();
  }
}

export function digestFile(name: DigestName, tree: FileTree, path: string): Promise<Buffer> {
  return withSource(tree, path, (source) => digestRange(name, source));
}
