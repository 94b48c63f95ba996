// Reads a zip's central directory (PKWARE's APPNOTE.TXT, 4.3.12), and refuses what cannot be read safely.
import { isUtf8 } from "node:buffer";
import yauzl from "yauzl";
import type { ByteSource } from "../../../io/byte-source.js";
import { pastLimit, ZIP_LIMITS } from "../../../io/limits.js";
import { InputError, messageOf } from "../../../model/errors.js";
import type { NodeKind } from "../../tree.js";
import { DamagedArchiveError } from "../errors.js";
import { whyNot } from "../formats.js";
import type { Member } from "../listing.js";
import { addUsage, nameMemoryBytes } from "../nesting.js";
import type { Nesting } from "../nesting.js";

export interface ZipMember extends Member {
  /** The name's bytes, as Latin-1. It is undefined when they are `name` in UTF-8, as they nearly always are. */
  readonly rawName: string | undefined;
  readonly kind: NodeKind;
  readonly deflated: boolean;
  readonly crc32: number;
  readonly compressedSize: number;
  readonly headerOffset: number;
}

export const LOCAL_HEADER_BYTES = 30;
const UTF8_FLAG = 0x800;
const DOS_HOST = 0;
/** The codes of Unix and macOS, the hosts whose zips record file modes. */
const UNIX_HOSTS = new Set([3, 19]);
const STORED = 0;
const DEFLATED = 8;
const METHOD_NAMES: Readonly<Record<number, string>> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "Zstandard",
  95: "xz",
  98: "PPMd",
};

/** Whether `head` starts with a local header, the end record of an empty zip, or the marker of a split zip. */
export function isZip(head: Buffer): boolean {
  return head.length >= 4 && [0x04034b50, 0x06054b50, 0x08074b50].includes(head.readUInt32LE(0));
}

class SourceReader extends yauzl.RandomAccessReader {
  constructor(private readonly source: ByteSource) {
    super();
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, bytesRead: number) => void,
  ): void {
    done(null, position < this.source.size ? this.source.read(position, length).copy(buffer, offset) : 0);
  }
}

function nameOf(entry: yauzl.Entry): string {
  // Info-ZIP and the Finder write UTF-8 without setting the flag, so only invalid UTF-8 is decoded as code page 437.
  const flags = isUtf8(entry.fileNameRaw) ? UTF8_FLAG : 0;
  const name = yauzl.getFileNameLowLevel(flags, entry.fileNameRaw, entry.extraFields, true);
  // `unzip` treats backslashes as separators only in this case.
  const fromWindows = entry.versionMadeBy >> 8 === DOS_HOST && !name.includes("/");
  return fromWindows ? name.replaceAll("\\", "/") : name;
}

function kindOf(entry: yauzl.Entry, name: string): NodeKind {
  if (name.endsWith("/")) return "folder";
  return entry.externalFileAttributes >>> 28 === 0xa ? "link" : "file";
}

function toMember(entry: yauzl.Entry, location: string): ZipMember {
  const refuse = (reason: string) => new InputError(`cannot read ${location}: ${reason}`);
  if (entry.fileNameLength > ZIP_LIMITS.nameBytes) {
    throw pastLimit(location, "a name", ZIP_LIMITS.nameBytes, "bytes");
  }
  const name = nameOf(entry);
  const kind = kindOf(entry, name);
  const method = entry.compressionMethod;
  if (entry.isEncrypted()) throw refuse(`${name} is encrypted`);
  if (method !== STORED && method !== DEFLATED) {
    const known = METHOD_NAMES[method] ? ` (${METHOD_NAMES[method]})` : "";
    throw refuse(`${name} uses the unsupported compression method ${method}${known}; use deflate`);
  }
  if (kind === "link" && entry.uncompressedSize > ZIP_LIMITS.nameBytes) {
    throw pastLimit(location, `the target of the link ${name}`, ZIP_LIMITS.nameBytes, "bytes");
  }
  return {
    name,
    rawName: entry.fileNameRaw.equals(Buffer.from(name)) ? undefined : entry.fileNameRaw.toString("latin1"),
    kind,
    isExecutable:
      UNIX_HOSTS.has(entry.versionMadeBy >> 8) && ((entry.externalFileAttributes >>> 16) & 0o111) !== 0,
    deflated: method === DEFLATED,
    crc32: entry.crc32,
    size: entry.uncompressedSize,
    compressedSize: entry.compressedSize,
    headerOffset: entry.relativeOffsetOfLocalHeader,
  };
}

/** Rejects entries that share their data, which is how a small zip can inflate to terabytes. */
function refuseOverlap(members: readonly ZipMember[], location: string): void {
  let previous: ZipMember | undefined;
  for (const member of members.toSorted((a, b) => a.headerOffset - b.headerOffset)) {
    if (
      previous &&
      previous.headerOffset + LOCAL_HEADER_BYTES + previous.compressedSize > member.headerOffset
    ) {
      throw new InputError(
        `cannot read ${location}: the entries ${previous.name} and ${member.name} overlap, as in a zip bomb`,
      );
    }
    previous = member;
  }
}

function directoryError(error: unknown, source: ByteSource, location: string): InputError {
  if (error instanceof InputError) return error;
  const message = messageOf(error);
  if (message.includes("encryption")) return new InputError(`cannot read ${location}: it is encrypted`);
  if (!isZip(source.read(0, 4))) return new DamagedArchiveError(location, whyNot("a zip", source));
  if (message.includes("signature not found")) {
    return new DamagedArchiveError(location, "the zip is truncated: its central directory is missing");
  }
  if (message.includes("comment length")) {
    return new DamagedArchiveError(location, "the zip is truncated, or has stray bytes after its end");
  }
  return new DamagedArchiveError(location, `the zip is damaged: ${message}`);
}

export async function readDirectory(source: ByteSource, nesting: Nesting): Promise<ZipMember[]> {
  const { location } = nesting;
  const members: ZipMember[] = [];
  try {
    const options = { decodeStrings: false, validateEntrySizes: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(new SourceReader(source), source.size, options);
    addUsage(nesting, "entries", zip.entryCount);
    for await (const entry of zip.eachEntry()) {
      const member = toMember(entry, location);
      addUsage(nesting, "inflatedBytes", member.size);
      // A link's target has not been read yet, so it is counted as if it were not ASCII.
      const extraBytes = (member.rawName?.length ?? 0) + (member.kind === "link" ? 2 * member.size : 0);
      addUsage(nesting, "totalNameBytes", nameMemoryBytes(member.name) + extraBytes);
      members.push(member);
    }
  } catch (error) {
    throw directoryError(error, source, location);
  }
  refuseOverlap(members, location);
  return members;
}
