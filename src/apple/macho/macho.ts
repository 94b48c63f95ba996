// Reads Mach-O and fat headers, as <mach-o/loader.h>, <mach-o/fat.h> and <mach/machine.h> define them.
import type { ByteSource } from "../../io/byte-source.js";
import type { BinaryType } from "../../model/facts/archive.js";

export interface MachHeader {
  readonly type: BinaryType;
  readonly architecture: string;
  readonly is64: boolean;
  readonly littleEndian: boolean;
}

/**
 * The part of a file that holds one architecture. A damaged fat table may place a slice past the end of the
 * file.
 */
export interface Slice {
  readonly offset: number;
  readonly size: number;
  /** The slice's alignment in a fat file, as an exponent of two. */
  readonly align?: number;
  /** Apple's name for the architecture, such as `arm64` or `x86_64`. */
  readonly architecture: string;
  /** The header is undefined when the slice is not Mach-O, because it is a static library or is damaged. */
  readonly header: MachHeader | undefined;
}

export interface MachO {
  readonly fat: boolean;
  /** The list is empty when the file ends inside its header. */
  readonly slices: readonly Slice[];
}

const MH_MAGIC = 0xfeedface;
const MH_MAGIC_64 = 0xfeedfacf;
const FAT_MAGIC = 0xcafebabe;
const FAT_MAGIC_64 = 0xcafebabf;
const HEADER_BYTES = 16;

/**
 * A Java class file starts with the fat magic too, followed by a version of 45 or more where a fat file has
 * its slice count. The `file` command tells the two apart by this same limit.
 */
const MAX_SLICES = 19;
/** `lipo` aligns a slice to at most 2^15 bytes. */
const MAX_FIRST_SLICE_OFFSET = 1 << 16;

const FILE_TYPES: Readonly<Record<number, BinaryType>> = {
  1: "object",
  2: "executable",
  6: "dylib",
  8: "bundle",
  10: "dsym",
};

/** Maps a CPU type to its usual name, and to the subtypes that have names of their own. */
const CPUS: Readonly<Record<number, readonly [string, Readonly<Record<number, string>>?]>> = {
  0x00000007: ["i386"],
  0x01000007: ["x86_64", { 8: "x86_64h" }],
  0x0000000c: ["arm", { 6: "armv6", 9: "armv7", 11: "armv7s", 12: "armv7k" }],
  0x0100000c: ["arm64", { 2: "arm64e" }],
  0x0200000c: ["arm64_32"],
  0x00000012: ["ppc"],
  0x01000012: ["ppc64"],
};

function architectureName(cpuType: number, cpuSubtype: number): string {
  const [name, subtypes] = CPUS[cpuType] ?? [`cpu${cpuType}`];
  return subtypes?.[cpuSubtype & 0x00ffffff] ?? name;
}

function isThinMagic(magic: number): boolean {
  return magic === MH_MAGIC || magic === MH_MAGIC_64;
}

function isThin(head: Buffer): boolean {
  return head.length >= 4 && (isThinMagic(head.readUInt32LE(0)) || isThinMagic(head.readUInt32BE(0)));
}

function isFat(head: Buffer): boolean {
  if (head.length < 8) return false;
  const magic = head.readUInt32BE(0);
  const slices = head.readUInt32BE(4);
  return (magic === FAT_MAGIC || magic === FAT_MAGIC_64) && slices >= 1 && slices <= MAX_SLICES;
}

/**
 * Returns whether the `file` command calls a file with these first 8 bytes Mach-O. The signer uses `file` to
 * find binaries.
 */
export function isMachO(head: Buffer): boolean {
  return isThin(head) || isFat(head);
}

/** Returns whether a file with these first 8 bytes is an `ar` archive. */
export function isStaticLibrary(head: Buffer): boolean {
  return head.toString("latin1", 0, 8) === "!<arch>\n";
}

function parseHeader(bytes: Buffer): MachHeader | undefined {
  if (bytes.length < HEADER_BYTES || !isThin(bytes)) return undefined;
  const littleEndian = isThinMagic(bytes.readUInt32LE(0));
  const word = (at: number) => (littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
  return {
    type: FILE_TYPES[word(12)] ?? "other",
    architecture: architectureName(word(4), word(8)),
    is64: word(0) === MH_MAGIC_64,
    littleEndian,
  };
}

function fatSlices(source: Pick<ByteSource, "size" | "read">, head: Buffer): Slice[] {
  const wide = head.readUInt32BE(0) === FAT_MAGIC_64;
  const rowBytes = wide ? 32 : 20;
  const table = source.read(8, head.readUInt32BE(4) * rowBytes);
  const slices: Slice[] = [];
  for (let row = 0; row + rowBytes <= table.length; row += rowBytes) {
    const offset = wide ? Number(table.readBigUInt64BE(row + 8)) : table.readUInt32BE(row + 8);
    slices.push({
      offset,
      size: wide ? Number(table.readBigUInt64BE(row + 16)) : table.readUInt32BE(row + 12),
      align: table.readUInt32BE(row + (wide ? 24 : 16)),
      architecture: architectureName(table.readUInt32BE(row), table.readUInt32BE(row + 4)),
      header: offset < source.size ? parseHeader(source.read(offset, HEADER_BYTES)) : undefined,
    });
  }
  return slices;
}

/** Returns the slices of a file, or undefined when the file is not Mach-O. */
export function readMachO(source: Pick<ByteSource, "size" | "read">): MachO | undefined {
  const head = source.read(0, HEADER_BYTES);
  if (isFat(head)) return { fat: true, slices: fatSlices(source, head) };
  if (!isThin(head)) return undefined;
  const header = parseHeader(head);
  const slices = header ? [{ offset: 0, size: source.size, architecture: header.architecture, header }] : [];
  return { fat: false, slices };
}

/**
 * Returns the file type and the sorted architectures of a Mach-O file. Only the start of the file is read,
 * because a compressed file has no random access. `head` returns at least the first `length` bytes.
 */
export function describeMachO(
  head: (length: number) => Buffer,
): { type: BinaryType; architectures: string[] } | undefined {
  const file = readMachO({
    size: MAX_FIRST_SLICE_OFFSET + 1,
    read: (offset, length) => head(offset + length).subarray(offset, offset + length),
  });
  return (
    file && {
      type: file.slices.find((slice) => slice.header)?.header?.type ?? "other",
      architectures: file.slices.map((slice) => slice.architecture).sort(),
    }
  );
}
