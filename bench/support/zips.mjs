// Generates executables and zips for the benchmarks.
import { once } from "node:events";
import { createWriteStream } from "node:fs";
import { Readable } from "node:stream";
import yazl from "yazl";

const BLOCK_BYTES = 1 << 20;
const SIGNATURE_BYTES = 40;

/** Returns seeded bytes that deflate to about 40%, like machine code, in which a few instructions are common. */
export function codeLike(length, seed) {
  let state = seed + 1;
  const next = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const words = new Uint32Array(Math.ceil(length / 4));
  for (let at = 0; at < words.length;) {
    const distance = 1 + Math.floor(next() * 4000);
    const run = at > distance && next() < 0.3 ? 2 + Math.floor(next() * 5) : 0;
    if (run === 0) words[at++] = Math.imul(Math.floor(2 ** (next() * 16)), 0x9e3779b1);
    for (let left = run; left > 0 && at < words.length; left--, at++) words[at] = words[at - distance];
  }
  return Buffer.from(words.buffer, 0, length);
}

/**
 * Yields an arm64 executable of the given size. It ends with a signature without a certificate, as a linker leaves
 * it, so that `audit` must read to the end to detect the stage.
 */
export function* executable(mebibytes, seed) {
  const block = codeLike(BLOCK_BYTES, seed);
  const header = [
    0xfeedfacf,
    0x0100000c,
    0,
    2,
    1,
    16,
    0,
    0,
    0x1d,
    16,
    mebibytes * BLOCK_BYTES,
    SIGNATURE_BYTES,
  ];
  yield Buffer.concat([Buffer.from(Uint32Array.from(header).buffer), block], BLOCK_BYTES);
  for (let index = 1; index < mebibytes; index++) yield block;
  const signature = [0xfade0cc0, SIGNATURE_BYTES, 1, 0, 20, 0xfade0c02, 20, 0, 0, 0];
  yield Buffer.from(Uint32Array.from(signature).buffer).swap32();
}

/**
 * Writes a zip. `files` yields `[name, content]`, where `content` is a Buffer or yields Buffers. `options` go to
 * yazl.
 */
export async function writeZip(path, files, options = {}) {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream.pipe(createWriteStream(path));
  for (const [name, content] of files) {
    const chunks = Buffer.isBuffer(content) ? [content] : content;
    zip.addReadStreamLazy(name, options, (done) => done(null, Readable.from(chunks)));
  }
  zip.end();
  await once(output, "close");
  return path;
}
