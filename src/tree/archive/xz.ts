// Decodes xz with xz-decompress. That library has no SHA-256 check, so such a stream is given to it a block at a
// time, in a frame that asks for no check, and the hash is compared here.
import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";
import { chunksOf, sliceOf } from "../../io/byte-source.js";
import type { ByteSource } from "../../io/byte-source.js";

const MAGIC = Buffer.from("\xfd7zXZ\0", "latin1");
const FOOTER_MAGIC = Buffer.from("YZ");
const NO_CHECK = Buffer.from([0, 0]);
const SHA256_CHECK = Buffer.from([0, 10]);
const SHA256_BYTES = 32;
/** A stream's header and its footer have the same length. */
const HEADER_BYTES = 12;
const CRC_BYTES = 4;

async function* decoded(input: Iterator<Buffer>): AsyncGenerator<Buffer> {
  // The package is CommonJS, in a form from which Node cannot tell the names that it exports.
  const { XzReadableStream } = (await import("xz-decompress")).default;
  const stream = new ReadableStream<Uint8Array>({
    pull(controller) {
      const next = input.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
  });
  for await (const chunk of new XzReadableStream(stream)) {
    yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  }
}

const padded = (length: number) => Math.ceil(length / 4) * 4;

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

/** Encodes a number with seven bits in each byte, the lowest bits first. */
function varint(value: number): number[] {
  return value < 128 ? [value] : [128 + (value % 128), ...varint(Math.floor(value / 128))];
}

function readExactly(source: ByteSource, offset: number, length: number): Buffer {
  if (offset + length > source.size) throw new Error("unexpected end of file");
  return source.read(offset, length);
}

/**
 * Reads the headers of a block's LZMA2 chunks. Returns the block's length without its padding and check, and the
 * length of its decoded data.
 */
function measureBlock(source: ByteSource, start: number): { packed: number; unpacked: number } {
  let offset = start + (readExactly(source, start, 1).readUInt8() + 1) * 4;
  let unpacked = 0;
  for (;;) {
    const header = readExactly(source, offset, 5);
    const control = header.readUInt8();
    if (control === 0) return { packed: offset + 1 - start, unpacked };
    const length = header.readUInt16BE(1) + 1;
    const isStored = control < 0x80;
    if (isStored && control > 2) throw new Error("a chunk is of no known kind");
    unpacked += isStored ? length : (control & 0x1f) * 0x10000 + length;
    // From 0xc0 on, a chunk's header has one more byte, for the coder's properties.
    offset += isStored ? 3 + length : (control >= 0xc0 ? 6 : 5) + header.readUInt16BE(3) + 1;
  }
}

/** Wraps one padded block in a complete stream that has no check. */
function* framed(block: ByteSource, packed: number, unpacked: number): Generator<Buffer> {
  yield Buffer.concat([MAGIC, NO_CHECK, uint32(crc32(NO_CHECK))]);
  yield* chunksOf(block);
  const records = Buffer.from([0, 1, ...varint(packed), ...varint(unpacked)]);
  const index = Buffer.concat([records], padded(records.length));
  const footer = Buffer.concat([uint32(index.length / 4), NO_CHECK]);
  yield Buffer.concat([index, uint32(crc32(index)), uint32(crc32(footer)), footer, FOOTER_MAGIC]);
}

/** Decodes the stream at `start`, and returns the offset of its end. */
async function* decodedWithSha256(source: ByteSource, start: number): AsyncGenerator<Buffer, number> {
  let offset = start + HEADER_BYTES;
  let blocks = 0;
  let recordBytes = 0;
  // The index, which follows the last block, begins with a zero.
  for (; readExactly(source, offset, 1).readUInt8() !== 0; blocks++) {
    const { packed, unpacked } = measureBlock(source, offset);
    const expected = Buffer.from(readExactly(source, offset + padded(packed), SHA256_BYTES));
    const hash = createHash("sha256");
    for await (const chunk of decoded(framed(sliceOf(source, offset, padded(packed)), packed, unpacked))) {
      hash.update(chunk);
      yield chunk;
    }
    if (!hash.digest().equals(expected)) throw new Error("a block does not have its hash");
    recordBytes += varint(packed + SHA256_BYTES).length + varint(unpacked).length;
    offset += padded(packed) + SHA256_BYTES;
  }
  const count = Buffer.from([0, ...varint(blocks)]);
  const end = offset + padded(count.length + recordBytes) + CRC_BYTES + HEADER_BYTES;
  const isWhole =
    readExactly(source, offset, count.length).equals(count) &&
    readExactly(source, end - FOOTER_MAGIC.length, FOOTER_MAGIC.length).equals(FOOTER_MAGIC);
  if (!isWhole) throw new Error("the index does not list the blocks");
  return end;
}

export async function* unxzed(source: ByteSource): AsyncGenerator<Buffer> {
  const sha256Start = Buffer.concat([MAGIC, SHA256_CHECK]);
  let offset = 0;
  while (source.read(offset, sha256Start.length).equals(sha256Start)) {
    offset = yield* decodedWithSha256(source, offset);
    // Zeros may lie between streams, and after the last.
    while (offset < source.size && readExactly(source, offset, 4).readUInt32LE() === 0) offset += 4;
    if (offset === source.size) return;
  }
  yield* decoded(chunksOf(sliceOf(source, offset, source.size - offset)));
}
