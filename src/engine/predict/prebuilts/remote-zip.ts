// Reads enough of a zip on a server to classify its files: the central directory and the first bytes of each file.
import { describeMachO } from "../../../apple/macho/macho.js";
import type { ByteSource } from "../../../io/byte-source.js";
import { mergeRanges, RangeNotFetched, totalBytes } from "../../../io/remote-file.js";
import type { ByteRange, RemoteFile } from "../../../io/remote-file.js";
import { InputError } from "../../../model/errors.js";
import { whyNot } from "../../../tree/archive/formats.js";
import { outermost } from "../../../tree/archive/nesting.js";
import { FIRST_HEAD_STEP, locateData, readHead, readWhole } from "../../../tree/archive/zip/data.js";
import { isZip, LOCAL_HEADER_BYTES, readDirectory } from "../../../tree/archive/zip/directory.js";
import type { ZipMember } from "../../../tree/archive/zip/directory.js";
import type { MemoryFile } from "../../../tree/memory.js";
import { checkReadable } from "../../../tree/tree.js";
import { dataByName } from "../files/kind-by-name.js";

export interface SampledZip {
  /** Enough of each file to classify it: the whole of a link or a zip, and the start of any other file. */
  readonly files: Map<string, MemoryFile>;
  /** The files that were not read, because their names suggest data and the download limit was reached. */
  readonly skipped: string[];
}

/**
 * The number of requests that each pass over the files may make. A pass reads more of the files that the previous pass
 * could not classify, such as fat binaries. With the requests for the redirect, the size and the directory, the total
 * stays under 100.
 */
const REQUESTS_BY_PASS = [76, 10, 3, 1, 1];
/** The share of a zip's bytes that the first pass may download. The directory and the later passes add a little. */
const FIRST_PASS_SHARE = 0.07;
/** This many bytes hold a local header's extra field, and all that `readHead` takes in its first step. */
const FIRST_HEAD_BYTES = 128 + FIRST_HEAD_STEP;
const HEAD_GROWTH = 8;
const MAGIC_BYTES = 16;

const END_RECORD = Buffer.from("PK\x05\x06", "latin1");
const ZIP64_END_RECORD = Buffer.from("PK\x06\x06", "latin1");
/** The first size covers the end records of a zip without a comment, and the second allows for the longest comment. */
const TAIL_BYTES = [256, 66_000];

/** Reads the central directory's offset from the end records (PKWARE's APPNOTE.TXT, 4.3.14 and 4.3.16). */
async function directoryOffset(file: RemoteFile): Promise<number | undefined> {
  for (const length of TAIL_BYTES) {
    const start = Math.max(0, file.size - length);
    await file.fetch([{ start, end: file.size }]);
    const tail = file.read(start, length);
    const [end, zip64End] = [tail.lastIndexOf(END_RECORD), tail.lastIndexOf(ZIP64_END_RECORD)];
    if (end < 0 || end + 20 > tail.length) continue;
    if (zip64End >= 0 && zip64End + 56 <= end) return Number(tail.readBigUInt64LE(zip64End + 48));
    return tail.readUInt32LE(end + 16);
  }
  return undefined;
}

async function readMembers(file: RemoteFile, name: string): Promise<ZipMember[]> {
  if (file.isWhole) return readDirectory(file, outermost(name));
  const magic = file.read(0, 4);
  if (!isZip(magic)) {
    await file.fetch([{ start: 0, end: Math.min(file.size, FIRST_HEAD_BYTES) }]);
    throw new InputError(`cannot read ${name}: ${whyNot("a zip", file)}`);
  }
  const offset = Math.min((await directoryOffset(file)) ?? file.size, file.size - 1);
  await file.fetch([{ start: offset, end: file.size }]);
  // yauzl reads the last 64 KiB to find the end record. It needs nothing before the directory, so zeros replace that
  // part.
  const padded: ByteSource = {
    size: file.size,
    read(start, length) {
      if (start + length <= magic.length) return magic;
      const padding = Buffer.alloc(Math.max(0, Math.min(length, offset - start)));
      const rest = length - padding.length;
      return rest === 0 ? padding : Buffer.concat([padding, file.read(start + padding.length, rest)]);
    },
    close() {},
  };
  return readDirectory(padded, outermost(name));
}

/** Reads enough of a member to classify it. Throws `RangeNotFetched` when more of the zip must be downloaded. */
function sample(file: RemoteFile, member: ZipMember, name: string): MemoryFile {
  const packed = locateData(file, member, `${name}/${member.name}`);
  if (member.kind === "link") return { link: readWhole(packed).toString() };
  let head = readHead(packed, MAGIC_BYTES);
  if (isZip(head)) {
    checkReadable(packed.location, Math.max(member.size, member.compressedSize));
    return readWhole(packed);
  }
  describeMachO((length) => (length <= head.length ? head : (head = readHead(packed, length))));
  return Buffer.from(head);
}

/**
 * Returns the ranges of the first pass. When not all files fit, it omits the smallest files whose names suggest data.
 */
function planFirstPass(file: RemoteFile, heads: ReadonlyMap<ZipMember, ByteRange>): ByteRange[] {
  const isData = ({ name, kind }: ZipMember) => {
    const guess = kind === "file" ? dataByName(name) : undefined;
    return guess?.kind === "file" && !guess.presumed;
  };
  const needed = [...heads].filter(([member]) => !isData(member));
  const optional = [...heads].filter(([member]) => isData(member)).sort(([a], [b]) => b.size - a.size);
  const planWith = (count: number) =>
    mergeRanges(
      [...needed, ...optional.slice(0, count)].map(([, range]) => range),
      REQUESTS_BY_PASS[0] ?? 1,
    );
  let [fitting, tooMany] = [0, optional.length + 1];
  while (tooMany - fitting > 1) {
    const middle = (fitting + tooMany) >> 1;
    if (totalBytes(planWith(middle)) <= file.size * FIRST_PASS_SHARE) fitting = middle;
    else tooMany = middle;
  }
  const plan = planWith(fitting);
  const isCovered = ({ start, end }: ByteRange) => plan.some((it) => it.start <= start && end <= it.end);
  return [...heads.values()].filter(isCovered);
}

/** Samples the files that `isWanted` accepts. `name` is the zip's name in error messages. */
export async function sampleZip(
  file: RemoteFile,
  name: string,
  isWanted: (path: string) => boolean,
): Promise<SampledZip> {
  const members = (await readMembers(file, name)).filter((it) => it.kind !== "folder" && isWanted(it.name));
  const rangeOf = (member: ZipMember, dataBytes: number): ByteRange => {
    const { headerOffset: start, compressedSize } = member;
    const header = LOCAL_HEADER_BYTES + Buffer.byteLength(member.name);
    return {
      start,
      end: Math.min(file.size, start + header + Math.min(dataBytes, compressedSize + FIRST_HEAD_BYTES)),
    };
  };
  const heads = new Map(members.map((member) => [member, rangeOf(member, FIRST_HEAD_BYTES)]));
  const planned = new Set(file.isWhole ? heads.values() : planFirstPass(file, heads));
  let pending = new Map([...heads].filter(([, range]) => planned.has(range)));
  const skipped = members.filter((member) => !pending.has(member)).map((member) => member.name);

  const files = new Map<string, MemoryFile>();
  for (const requests of REQUESTS_BY_PASS) {
    await file.fetch(
      mergeRanges(
        [...pending.values()].filter(({ start, end }) => start < end),
        requests,
      ),
    );
    const unfinished = new Map<ZipMember, ByteRange>();
    for (const [member, { start, end }] of pending) {
      try {
        files.set(member.name, sample(file, member, name));
      } catch (error) {
        if (!(error instanceof RangeNotFetched)) throw error;
        const grown = rangeOf(member, HEAD_GROWTH * (end - start));
        unfinished.set(member, { start, end: Math.max(grown.end, error.range.end) });
      }
    }
    pending = unfinished;
  }
  const [unread] = pending.keys();
  if (unread) throw new InputError(`cannot read ${name}/${unread.name}: its compressed data is damaged`);
  return { files, skipped };
}
