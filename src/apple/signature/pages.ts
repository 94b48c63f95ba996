// Compares the pages of code with their hashes in a code directory.
import { hash } from "node:crypto";
import { sliceOf } from "../../io/byte-source.js";
import type { ByteSource } from "../../io/byte-source.js";
import { digestRange, HASH_CHUNK_BYTES, readHashChunk } from "../support/digest.js";
import type { CodeDirectory } from "./code-directory.js";
import { startPageWorker } from "./page-worker.js";
import type { PageWorker } from "./page-worker.js";

/** With less code than this, the main thread finishes before a worker has saved the time that it costs. */
export const MIN_WORKER_BYTES = 128 * 1024 * 1024;

/**
 * Returns one page as a plain view, which is cheaper to create than a `Buffer`. In a truncated file the chunk
 * may end before the page does.
 */
function pageOf(chunk: Buffer, at: number, size: number): Uint8Array {
  const start = Math.min(at, chunk.length);
  return new Uint8Array(chunk.buffer, chunk.byteOffset + start, Math.min(size, chunk.length - start));
}

/** Checks pages from the start, until one differs or the worker has found that all the rest match. */
function checkFromStart(
  { digestName, hashSize, codeLimit, pageSize, pageHashes }: CodeDirectory,
  source: ByteSource,
  start: number,
  worker: PageWorker | undefined,
): number | undefined {
  // A step holds whole pages, because both sizes are powers of two unless a single page holds all the code.
  const step = Math.max(pageSize, HASH_CHUNK_BYTES);
  for (let offset = 0; offset < (worker?.matchesFrom() ?? codeLimit); offset += step) {
    const length = Math.min(step, codeLimit - offset);
    const chunk = pageSize <= HASH_CHUNK_BYTES ? readHashChunk(source, start + offset, length) : undefined;
    const first = (offset / pageSize) * hashSize;
    const signed = pageHashes.toString("binary", first, first + Math.ceil(length / pageSize) * hashSize);
    for (let at = 0, slot = 0; at < length; at += pageSize, slot += hashSize) {
      // Returning a digest as a string costs far less than allocating a buffer for it.
      const actual = chunk
        ? hash(digestName, pageOf(chunk, at, pageSize), "binary")
        : digestRange(digestName, source, start + offset, length).toString("binary");
      if (actual.slice(0, hashSize) !== signed.slice(slot, slot + hashSize)) return offset + at;
    }
  }
  return undefined;
}

/**
 * Returns the offset from `start` of the first page that does not match its hash, or undefined when all pages
 * match.
 */
export async function firstChangedPage(
  directory: CodeDirectory,
  source: ByteSource,
  start: number,
): Promise<number | undefined> {
  const { codeLimit } = directory;
  const worker =
    codeLimit >= MIN_WORKER_BYTES ? startPageWorker(directory, sliceOf(source, start, codeLimit)) : undefined;
  try {
    return checkFromStart(directory, source, start, worker);
  } finally {
    // The worker must end before the caller closes the file that it reads.
    await worker?.stop();
  }
}
