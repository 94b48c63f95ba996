// Detects the format of an archive or disk image from its first bytes. The name is used only when they are not
// enough.
import type { ByteSource } from "../../io/byte-source.js";
import { isAppleDouble } from "../apple-double.js";

export type Compression = "gzip" | "bzip2" | "xz" | "pbzx";

/** The name of each format in messages. */
export const FORMAT_NAMES = {
  zip: "a zip",
  tar: "a tar archive",
  cpio: "a cpio archive",
  gzip: "a gzip file",
  bzip2: "a bzip2 file",
  xz: "an xz file",
  pbzx: "a pbzx file",
  package: "a flat package",
  "disk-image": "a disk image",
  "encrypted-image": "an encrypted disk image",
  "other-image": "a raw, sparse or truncated disk image",
  "7z": "a 7z archive",
  rar: "a rar archive",
  xip: "a xip archive",
  asar: "an asar archive",
  zstd: "a Zstandard file",
  lzip: "an lzip file",
  "apple-archive": "an Apple Archive",
  "new-cpio": "a cpio archive in the SVR4 form",
  jmod: "a Java module",
  "script-jar": "a jar behind a launch script",
} as const;
export type Format = keyof typeof FORMAT_NAMES;

/** The size of a tar header, which is the most that `formatOf` reads. */
export const FORMAT_HEAD_BYTES = 512;
export const IMAGE_TRAILER_BYTES = 512;

/**
 * The bytes that each format begins with, in Latin-1. Where plain text could begin with the same few characters, more
 * of the header must also match the pattern.
 */
const MAGICS: readonly (readonly [Format, magics: readonly string[], pattern?: RegExp])[] = [
  ["zip", ["PK\x03\x04", "PK\x05\x06", "PK\x07\x08"]],
  ["cpio", ["070707"], /^[0-7]{76}/],
  ["new-cpio", ["070701", "070702"], /^[\dA-Fa-f]{110}/],
  ["gzip", ["\x1f\x8b\x08"]],
  ["bzip2", ["BZh"], /^BZh[1-9](1AY&SY|.rE8P)/],
  ["xz", ["\xfd7zXZ\0"]],
  ["pbzx", ["pbzx\0"]],
  ["package", ["xar!"]],
  ["encrypted-image", ["encrcdsa"]],
  ["other-image", ["sprs\0"]],
  ["7z", ["7z\xbc\xaf\x27\x1c"]],
  ["rar", ["Rar!\x1a\x07"]],
  ["asar", ["\x04\0\0\0"], /^.{16}\{"files":/s],
  ["zstd", ["\x28\xb5\x2f\xfd"]],
  ["lzip", ["LZIP\x01"]],
  ["apple-archive", ["AA01", "YAA1", "AEA1", "pbze\0", "pbzz\0", "pbz4\0"], /[^ -~\s]/],
  ["jmod", ["JM\x01\0PK"]],
];
const MAGIC_BYTES = 128;
/** A disk image begins with a block compressed by zlib, bzip2, xz or LZFSE, or with an empty boot sector. */
const IMAGE_STARTS = ["x\x01", "x\x5e", "x\x9c", "x\xda", "BZh", "\xfd7zXZ", "bvx", "\0".repeat(8)];
/** Every file of an input is tested, and its first two bytes rule out nearly all of them without making a string. */
const FIRST_WORDS = new Set(
  [...MAGICS.flatMap(([, magics]) => magics), ...IMAGE_STARTS].map((it) =>
    Buffer.from(it, "latin1").readUInt16BE(),
  ),
);
const TAR_MAGIC_OFFSET = 257;
const TAR_MAGIC_START = "u".charCodeAt(0);

const TAR_SUFFIX = /\.(tar(\.(gz|bz2|xz))?|tgz|tbz2?|txz)$/i;

export function hasTarSuffix(name: string): boolean {
  return TAR_SUFFIX.test(name);
}

/** Returns "Foo.framework" for "Foo.framework.zip" or "Foo.framework.tar.gz". */
export function withoutArchiveSuffix(name: string): string {
  return name.replace(hasTarSuffix(name) ? TAR_SUFFIX : /\.(zip|gz|bz2|xz)$/i, "");
}

export function isCompression(format: Format | undefined): format is Compression {
  return format === "gzip" || format === "bzip2" || format === "xz" || format === "pbzx";
}

/** Returns the start of a file as Latin-1, or undefined when no known format begins with its first two bytes. */
function startOf(head: Buffer): string | undefined {
  return head.length >= 2 && FIRST_WORDS.has(head.readUInt16BE())
    ? head.toString("latin1", 0, MAGIC_BYTES)
    : undefined;
}

function formatByMagic(head: Buffer): Format | undefined {
  const start = startOf(head);
  if (start === undefined) return undefined;
  return MAGICS.find(
    ([, magics, pattern]) => magics.some((it) => start.startsWith(it)) && (pattern?.test(start) ?? true),
  )?.[0];
}

function isTar(name: string, head: Buffer): boolean {
  if (head[TAR_MAGIC_OFFSET] !== TAR_MAGIC_START && !hasTarSuffix(name)) return false;
  const hasMagic = head.toString("latin1", TAR_MAGIC_OFFSET, TAR_MAGIC_OFFSET + 5) === "ustar";
  // The oldest form of tar has no magic. In every form the checksum is octal digits, and an empty archive has zeros.
  return (
    (hasMagic || hasTarSuffix(name)) && /^(\0{8}| *[0-7]+[\0 ]*)$/.test(head.toString("latin1", 148, 156))
  );
}

/**
 * Detects a format from a file's start. A disk image has no header, and may begin like another format, so only
 * `formatOfSource` recognizes a complete image.
 */
export function formatOf(name: string, head: Buffer): Format | undefined {
  const format = formatByMagic(head);
  // A disk image's first block may be bzip2 or xz data, so an image that has lost its trailer looks like such a file.
  if ((format === "bzip2" || format === "xz") && /\.dmg$/i.test(name)) return "other-image";
  if (format) return format === "package" && /\.xip$/i.test(name) ? "xip" : format;
  // An AppleDouble file is named after the file whose attributes it holds.
  if (head.length < FORMAT_HEAD_BYTES || isAppleDouble(head)) return undefined;
  if (isTar(name, head)) return "tar";
  if (/\.[jw]ar$/i.test(name) && head.toString("latin1", 0, 2) === "#!") return "script-jar";
  return /\.(dmg|iso|cdr)$/i.test(name) ? "other-image" : undefined;
}

export function mayBeImage(head: Buffer): boolean {
  const start = startOf(head);
  return start !== undefined && IMAGE_STARTS.some((it) => start.startsWith(it));
}

function hasImageTrailer(source: ByteSource): boolean {
  const start = source.size - IMAGE_TRAILER_BYTES;
  return start >= 0 && source.read(start, 8).toString("latin1") === "koly\0\0\0\x04";
}

/** Detects a format from both the start and the end of a file. Use it when the end is cheap to read. */
export function formatOfSource(name: string, source: ByteSource): Format | undefined {
  const head = source.read(0, FORMAT_HEAD_BYTES);
  const format = formatOf(name, head);
  // An archive that stores an image last may end with that image's trailer.
  const holdsFiles = format === "zip" || format === "tar" || format === "package" || format === "gzip";
  return !holdsFiles && hasImageTrailer(source) ? "disk-image" : format;
}

/**
 * Recognizes what a failed download or checkout leaves in place of a file, and returns a clause that says so.
 * `expected` is what the file should be, such as "a zip".
 */
export function whyPlaceholder(expected: string, source: ByteSource): string | undefined {
  const text = source.read(0, FORMAT_HEAD_BYTES).toString().trimStart();
  if (source.size === 0) return `it is empty, not ${expected}`;
  if (/^<.*(html|<head|<body|<title)/is.test(text)) {
    return `it is an HTML page, not ${expected}; a login or error page may have been saved in its place`;
  }
  if (text.startsWith("<"))
    return `it is an XML document, not ${expected}; it may be a server's error message`;
  const isPointer = text.startsWith("version https://git-lfs");
  return isPointer ? `it is a Git LFS pointer, not ${expected}; run \`git lfs pull\`` : undefined;
}

/** Returns a clause that says what a file is instead of `expected`. */
export function whyNot(expected: string, source: ByteSource): string {
  const format = formatOfSource("", source);
  if (format) return `it is ${FORMAT_NAMES[format]}, not ${expected}`;
  return whyPlaceholder(expected, source) ?? `it is not ${expected}`;
}

/** Returns the format that a file's name suggests, among the supported formats other than zip. */
export function formatByName(name: string): Format | undefined {
  if (hasTarSuffix(name)) return "tar";
  if (/\.m?pkg$/i.test(name)) return "package";
  return /\.dmg$/i.test(name) ? "disk-image" : undefined;
}
