// Checks pages of code on a second thread, from the last page backwards. The worker reports only which pages match.
// The main thread checks all others and never waits for a result, so a slow or failed worker cannot change a verdict.
import type { ByteSource } from "../../io/byte-source.js";
import { HASH_CHUNK_BYTES } from "../support/digest.js";
import type { CodeDirectory } from "./code-directory.js";

export interface PageWorker {
  /** Returns the offset from which all pages are known to match. */
  matchesFrom(): number;
  stop(): Promise<unknown>;
}

/** The script is text, so that the worker needs no file of its own and does not load the bundle. */
const SCRIPT = `
const { hash } = require("node:crypto");
const { readSync } = require("node:fs");
const { workerData } = require("node:worker_threads");
const { descriptor, offset, digestName, hashSize, codeLimit, pageSize, hashes, chunkBytes, chunksLeft } = workerData;
const signed = Buffer.from(hashes.buffer);
const chunk = new Uint8Array(chunkBytes);

function matches(start) {
  const length = Math.min(chunkBytes, codeLimit - start);
  if (readSync(descriptor, chunk, 0, length, offset + start) !== length) return false;
  let actual = "";
  for (let at = 0; at < length; at += pageSize) {
    actual += hash(digestName, chunk.subarray(at, Math.min(at + pageSize, length)), "binary").slice(0, hashSize);
  }
  const first = (start / pageSize) * hashSize;
  return actual === signed.toString("binary", first, first + actual.length);
}

for (let index = chunksLeft[0] - 1; index >= 0 && matches(index * chunkBytes); index--) {
  Atomics.store(chunksLeft, 0, index);
}`;

/** Returns undefined when a worker cannot read the code, has no core to run on, or cannot start. */
export function startPageWorker(
  { digestName, hashSize, codeLimit, pageSize, pageHashes }: CodeDirectory,
  { onDisk }: ByteSource,
): PageWorker | undefined {
  // These modules are loaded here, because most jobs have no large code and would only start more slowly.
  const { availableParallelism } = process.getBuiltinModule("node:os");
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  if (!onDisk || pageSize > HASH_CHUNK_BYTES || availableParallelism() < 2) return undefined;
  try {
    const chunksLeft = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    chunksLeft[0] = Math.ceil(codeLimit / HASH_CHUNK_BYTES);
    const hashes = new Uint8Array(pageHashes);
    const sizes = { hashSize, codeLimit, pageSize, chunkBytes: HASH_CHUNK_BYTES };
    const worker = new Worker(SCRIPT, {
      eval: true,
      workerData: { ...onDisk, ...sizes, digestName, hashes, chunksLeft },
      transferList: [hashes.buffer],
      // The worker takes none of the host's flags or preloaded modules, and is not connected to its output.
      execArgv: [],
      env: {},
      stdout: true,
      stderr: true,
      // By default V8 reserves hundreds of MB of addresses for code, and aborts the process if `ulimit -v` forbids it.
      resourceLimits: { codeRangeSizeMb: 8 },
    });
    // The main thread checks the pages that a failed worker leaves, and reports any error in reading them.
    worker.on("error", () => {});
    return {
      matchesFrom: () => Math.min(codeLimit, Atomics.load(chunksLeft, 0) * HASH_CHUNK_BYTES),
      stop: () => worker.terminate(),
    };
  } catch {
    // The system may have no thread to spare, or Node's permission model may forbid workers.
    return undefined;
  }
}
