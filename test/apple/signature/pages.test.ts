import { hash } from "node:crypto";
import { once } from "node:events";
import { openSync, writeSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import threads from "node:worker_threads";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { startPageWorker } from "../../../src/apple/signature/page-worker.js";
import { firstChangedPage, MIN_WORKER_BYTES } from "../../../src/apple/signature/pages.js";
import { HASH_CHUNK_BYTES as CHUNK } from "../../../src/apple/support/digest.js";
import { bufferSource, sliceOf } from "../../../src/io/byte-source.js";
import { descriptorSource } from "../../../src/io/file.js";
import { tempFolder } from "../../support/temp.js";

const PAGE = 4096;
/** The code starts inside the file, as a slice of a fat file does. */
const START = 3 * PAGE;
const SHORT_PAGE = 100;

/** Signs whole pages of zeros and one short page, which is cheap at any size. `change` alters a byte of the code. */
function signedZeros(wholeBytes, { digestName = "sha256", hashSize = 32, pageSize = PAGE } = {}) {
  const codeLimit = wholeBytes + SHORT_PAGE;
  const hashOf = (size) => hash(digestName, Buffer.alloc(size), "buffer").subarray(0, hashSize);
  const whole = Buffer.alloc((wholeBytes / pageSize) * hashSize, hashOf(pageSize));
  const pageHashes = Buffer.concat([whole, hashOf(SHORT_PAGE)]);
  const path = join(tempFolder({ code: Buffer.alloc(START, 1) }), "code");
  const descriptor = openSync(path, "r+");
  const change = (offset) => writeSync(descriptor, "x", START + offset);
  // Writing after the end of the code leaves a hole in the file, which reads as zeros.
  change(codeLimit);
  const source = descriptorSource(descriptor, path);
  onTestFinished(() => source.close());
  return { directory: { digestName, hashSize, codeLimit, pageSize, pageHashes }, source, change };
}

/** Records each worker that starts, and replaces its script if `script` is given. */
function watchWorkers(script?) {
  const { Worker } = threads;
  const started = [];
  const spy = vi.spyOn(threads, "Worker").mockImplementation(function (given, options) {
    started.push(new Worker(script ?? given, options));
    return started.at(-1);
  });
  onTestFinished(() => spy.mockRestore());
  return { started, spy };
}

describe.skipIf(availableParallelism() < 2)("pages that two threads check", () => {
  const SIZE = MIN_WORKER_BYTES;

  test.each([
    ["no page", [], undefined],
    ["the first page", [0], 0],
    ["a middle page", [SIZE / 2 + PAGE + 7], SIZE / 2 + PAGE],
    ["the last page", [SIZE + SHORT_PAGE - 1], SIZE],
    ["the earlier of two pages", [SIZE - 1, 5 * PAGE], 5 * PAGE],
  ])("a change in %s is reported, and the worker ends", async (_, changes, expected) => {
    const { started } = watchWorkers();
    const { directory, source, change } = signedZeros(SIZE);
    changes.forEach((offset) => change(offset));
    expect(await firstChangedPage(directory, source, START)).toBe(expected);
    expect(started.map(({ threadId }) => threadId)).toEqual([-1]);
  });

  test.each([
    ["unchanged code", {}, undefined, 0],
    ["truncated hashes", { hashSize: 20 }, undefined, 0],
    ["SHA-384 in large pages", { digestName: "sha384", hashSize: 48, pageSize: 4 * PAGE }, undefined, 0],
    ["a changed first page", {}, 0, CHUNK],
    ["a changed middle page", {}, 2 * CHUNK - 1, 2 * CHUNK],
    ["a changed last page", {}, 3 * CHUNK + SHORT_PAGE - 1, 3 * CHUNK + SHORT_PAGE],
  ])("the worker reports only the chunks that match, given %s", async (_, signing, changed, expected) => {
    const { started } = watchWorkers();
    const { directory, source, change } = signedZeros(3 * CHUNK, signing);
    if (changed !== undefined) change(changed);
    const worker = startPageWorker(directory, sliceOf(source, START, directory.codeLimit));
    expect(await once(started[0], "exit")).toEqual([0]);
    expect(worker.matchesFrom()).toBe(expected);
  });

  test.each(["cannot start", "fails"])("the last page is checked when the worker %s", async (fault) => {
    const { spy } = watchWorkers('throw new Error("failed")');
    if (fault === "cannot start") {
      spy.mockImplementation(function () {
        throw new Error("no thread");
      });
    }
    const { directory, source, change } = signedZeros(SIZE);
    change(SIZE);
    expect(await firstChangedPage(directory, source, START)).toBe(SIZE);
    expect(spy).toHaveBeenCalledOnce();
  });
});

test("no worker starts for small code, code in memory, or code that runs past its source", async () => {
  const { started } = watchWorkers();
  const { directory, source } = signedZeros(CHUNK);
  const { codeLimit } = directory;
  expect(await firstChangedPage(directory, source, START)).toBeUndefined();
  startPageWorker(directory, bufferSource(source.read(START, codeLimit)));
  startPageWorker(directory, sliceOf(sliceOf(source, START, codeLimit - 1), 0, codeLimit));
  expect(started).toEqual([]);
});
