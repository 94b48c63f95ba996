// Decompresses a source in chunks. Each library is loaded only when its format is first needed.
import { pipeline, Readable } from "node:stream";
import { createGunzip, createInflate } from "node:zlib";
import { CHUNK_BYTES, chunksOf, sliceOf } from "../../io/byte-source.js";
import type { ByteSource } from "../../io/byte-source.js";
import { InputError, messageOf } from "../../model/errors.js";
import { DamagedArchiveError } from "./errors.js";
import { formatOf } from "./formats.js";
import type { Compression } from "./formats.js";
import { unxzed } from "./xz.js";

type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;
export type Encoding = Compression | "zlib";

const BZIP2_BLOCK_UNIT = 100_000;
const PBZX_HEADER_BYTES = 12;
const PBZX_CHUNK_HEADER_BYTES = 16;
/** The messages for xz-embedded's error codes that mean an unsupported feature rather than damaged data. */
const XZ_UNSUPPORTED: Readonly<Record<string, string>> = {
  4: "its xz dictionary is past the limit of 64 MiB",
  6: "it uses an xz filter or check that is not supported, such as BCJ; unpack it with `xz -d` first",
};

/** zlib inflates on another thread, and runs a chunk ahead of the reader. */
function inflated(source: ByteSource, create: typeof createGunzip): Chunks {
  const input = Readable.from(chunksOf(source), { highWaterMark: 1 });
  const options = { chunkSize: CHUNK_BYTES, readableHighWaterMark: 2 * CHUNK_BYTES };
  // The callback can ignore errors, because they are also thrown to the code that iterates over the last stream.
  return pipeline(input, create(options), () => {});
}

async function* bunzipped(source: ByteSource): AsyncGenerator<Buffer> {
  const [library, { default: bitIterator }] = await Promise.all([
    import("unbzip2-stream/lib/bzip2.js"),
    import("unbzip2-stream/lib/bit_iterator.js"),
  ]);
  // The decoder keeps its tables on `this`, and two archives may be read at once.
  const decoder = { ...library.default };
  const input = chunksOf(source);
  const bits = bitIterator(() => {
    const next = input.next();
    if (next.done) throw new Error("unexpected end of file");
    return next.value;
  });
  // A block is decoded in one call, and may fill 45 chunks. The chunks are reused, to avoid creating garbage.
  const first = Buffer.allocUnsafe(CHUNK_BYTES);
  const chunks = [first];
  let chunk = first;
  let full = 0;
  let filled = 0;
  function write(byte: number): void {
    if (filled === CHUNK_BYTES) {
      chunk = chunks[++full] ??= Buffer.allocUnsafe(CHUNK_BYTES);
      filled = 0;
    }
    chunk[filled++] = byte;
  }
  const scratch = new Int32Array(9 * BZIP2_BLOCK_UNIT);
  // Parallel compressors write one stream after another.
  do {
    const blockBytes = decoder.header(bits) * BZIP2_BLOCK_UNIT;
    for (let crc: number | null = 0; crc !== null;) {
      crc = decoder.decompress(bits, write, scratch, blockBytes, crc);
      for (const done of [...chunks.slice(0, full), chunk.subarray(0, filled)]) yield Buffer.from(done);
      chunk = first;
      full = filled = 0;
    }
  } while (source.read(bits.bytesRead, 3).toString() === "BZh");
}

/**
 * Decodes pbzx. Each chunk starts with its unpacked and packed lengths. A chunk that xz could not shrink is stored as
 * is.
 */
async function* unpbzxed(source: ByteSource): AsyncGenerator<Buffer> {
  for (let offset = PBZX_HEADER_BYTES; offset < source.size;) {
    const header = source.read(offset, PBZX_CHUNK_HEADER_BYTES);
    offset += PBZX_CHUNK_HEADER_BYTES;
    const length = offset <= source.size ? Number(header.readBigUInt64BE(8)) : Infinity;
    if (offset + length > source.size) throw new Error("unexpected end of file");
    const chunk = sliceOf(source, offset, length);
    const isStored = Number(header.readBigUInt64BE(0)) === length && formatOf("", chunk.read(0, 8)) !== "xz";
    if (length === 0) throw new Error("a chunk is empty");
    yield* isStored ? chunksOf(chunk) : unxzed(chunk);
    offset += length;
  }
}

const DECODERS: Readonly<Record<Encoding, (source: ByteSource) => Chunks>> = {
  gzip: (source) => inflated(source, createGunzip),
  zlib: (source) => inflated(source, createInflate),
  bzip2: bunzipped,
  xz: unxzed,
  pbzx: unpbzxed,
};

/** Yields the decompressed data in chunks. The total size is not limited here, so the caller must limit it. */
export async function* decompress(
  source: ByteSource,
  encoding: Encoding,
  location: string,
): AsyncGenerator<Buffer, void> {
  try {
    yield* DECODERS[encoding](source);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const message = messageOf(error);
    const xzResult = /error code (\d+)$/.exec(message)?.[1] ?? "";
    if (XZ_UNSUPPORTED[xzResult])
      throw new InputError(`cannot read ${location}: ${XZ_UNSUPPORTED[xzResult]}`);
    const isTruncated = xzResult === "8" || message === "unexpected end of file";
    throw new DamagedArchiveError(
      location,
      `its ${encoding} data is ${isTruncated ? "truncated" : "damaged"}`,
    );
  }
}
