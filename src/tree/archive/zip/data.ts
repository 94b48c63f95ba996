// Reads the data of one zip entry. Raw reads and direct calls of zlib are several times faster than yauzl's streams.
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { constants, crc32, createInflateRaw, inflateRawSync } from "node:zlib";
import { CHUNK_BYTES, chunksOf, sliceOf } from "../../../io/byte-source.js";
import type { ByteSource } from "../../../io/byte-source.js";
import { InputError, messageOf } from "../../../model/errors.js";
import { DamagedArchiveError } from "../errors.js";
import { LOCAL_HEADER_BYTES } from "./directory.js";
import type { ZipMember } from "./directory.js";

/** An entry with its data as it is stored in the zip, which may be compressed. */
export interface Packed {
  readonly member: ZipMember;
  readonly data: ByteSource;
  /** The name of the entry in messages. */
  readonly location: string;
}

const LOCAL_HEADER_SIGNATURE = 0x04034b50;
/**
 * The sizes of the steps in which `readHead` reads. Deflate expands data about a thousandfold at most, so they bound
 * how much it inflates needlessly. The first step yields the 512 bytes that identify a format even if they are
 * incompressible, because a second step would double the cost of most files.
 */
export const FIRST_HEAD_STEP = 640;
const LARGEST_HEAD_STEP = 8 * 1024;
/** This is more than any deflate stream uses for block headers before it yields the requested bytes. */
const MAX_BLOCK_HEADER_BYTES = 64 * 1024;

export function locateData(source: ByteSource, member: ZipMember, location: string): Packed {
  const damaged = (reason: string) => new DamagedArchiveError(location, reason);
  const { headerOffset, compressedSize } = member;
  const rawName =
    member.rawName === undefined ? Buffer.from(member.name) : Buffer.from(member.rawName, "latin1");
  const headerBytes = LOCAL_HEADER_BYTES + rawName.length;
  const header =
    headerOffset + headerBytes <= source.size ? source.read(headerOffset, headerBytes) : undefined;
  if (header?.readUInt32LE(0) !== LOCAL_HEADER_SIGNATURE) throw damaged("its local header is missing");
  // Streaming tools use the name in the local header, so they would unpack a different file from the audited one.
  if (header.readUInt16LE(26) !== rawName.length || rawName.compare(header, LOCAL_HEADER_BYTES) !== 0) {
    throw damaged("its local header gives it another name");
  }
  const start = headerOffset + headerBytes + header.readUInt16LE(28);
  if (start + compressedSize > source.size) throw damaged("its data runs past the end of the zip");
  if (!member.deflated && compressedSize !== member.size) throw damaged(wrongSize(member, compressedSize));
  return { member, data: sliceOf(source, start, compressedSize), location };
}

function wrongSize(member: ZipMember, size: number): string {
  return `its size is ${size > member.size ? "more" : "less"} than the ${member.size} bytes that the zip records`;
}

function checkTotals({ member, location }: Packed, size: number, crc: number): void {
  if (size !== member.size) throw new DamagedArchiveError(location, wrongSize(member, size));
  if (crc !== member.crc32) {
    const [found, recorded] = [crc, member.crc32].map((value) => value.toString(16).padStart(8, "0"));
    throw new DamagedArchiveError(location, `its CRC-32 is ${found}, but the zip records ${recorded}`);
  }
}

function inflateFailure(error: unknown, { member, location }: Packed): InputError {
  if (error instanceof InputError) return error;
  if (error instanceof RangeError) return new DamagedArchiveError(location, wrongSize(member, Infinity));
  return new DamagedArchiveError(location, `its compressed data is damaged (${messageOf(error)})`);
}

/** Reads a whole entry, and checks its size and CRC. The caller must limit its stored and inflated sizes. */
export function readWhole(packed: Packed): Buffer {
  const { member, data } = packed;
  let bytes = data.read(0, data.size);
  if (member.deflated && data.size > 0) {
    const bufferBytes = Math.max(constants.Z_MIN_CHUNK, member.size + 1);
    try {
      bytes = inflateRawSync(bytes, { chunkSize: bufferBytes, maxOutputLength: bufferBytes });
    } catch (error) {
      throw inflateFailure(error, packed);
    }
  }
  checkTotals(packed, bytes.length, bytes.length > 0 ? crc32(bytes) : 0);
  return bytes;
}

/** Reads the first bytes of an entry, without checking its CRC. */
export function readHead(packed: Packed, length: number): Buffer {
  const { member, data, location } = packed;
  if (!member.deflated) return data.read(0, length);
  const wanted = Math.min(length, member.size);
  const enough = Math.min(data.size, 2 * wanted + MAX_BLOCK_HEADER_BYTES);
  let bytes = Buffer.alloc(0);
  for (let taken = 0; bytes.length < wanted;) {
    if (taken >= enough) throw new DamagedArchiveError(location, wrongSize(member, bytes.length));
    taken += Math.min(taken || FIRST_HEAD_STEP, LARGEST_HEAD_STEP);
    try {
      bytes = inflateRawSync(data.read(0, taken), { finishFlush: constants.Z_SYNC_FLUSH, chunkSize: 2048 });
    } catch (error) {
      throw inflateFailure(error, packed);
    }
  }
  return bytes.subarray(0, wanted);
}

/** Passes the whole entry to `take` in bounded memory, and then checks it. Inflating runs on another thread. */
export async function readInChunks(packed: Packed, take: (chunk: Buffer) => void): Promise<void> {
  const { member, data } = packed;
  let size = 0;
  let crc = 0;
  const input = Readable.from(chunksOf(data), { highWaterMark: 1 });
  const output = new Writable({
    write(chunk: Buffer, _encoding, done) {
      size += chunk.length;
      crc = crc32(chunk, crc);
      try {
        if (size > member.size) checkTotals(packed, size, crc);
        take(chunk);
        done();
      } catch (error) {
        done(inflateFailure(error, packed));
      }
    },
  });
  try {
    if (member.deflated) await pipeline(input, createInflateRaw({ chunkSize: CHUNK_BYTES }), output);
    else await pipeline(input, output);
  } catch (error) {
    throw inflateFailure(error, packed);
  }
  checkTotals(packed, size, crc);
}
