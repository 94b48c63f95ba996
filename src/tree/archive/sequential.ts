// Opens the archives that have no index, and so must be read from start to end: tar and cpio, compressed or not.
import { sliceOf } from "../../io/byte-source.js";
import type { ByteSource } from "../../io/byte-source.js";
import { pastLimit, ZIP_LIMITS } from "../../io/limits.js";
import { spool } from "../../io/temp.js";
import { baseName } from "../tree.js";
import { withoutMergedAttributes } from "./attributes.js";
import { decompress } from "./decompress.js";
import { DamagedArchiveError } from "./errors.js";
import { FORMAT_HEAD_BYTES, formatOf, isCompression, withoutArchiveSuffix } from "./formats.js";
import type { Compression } from "./formats.js";
import type { ArchiveTree } from "./listing.js";
import { addUsage } from "./nesting.js";
import type { Nesting } from "./nesting.js";
import { forwardReader } from "./reader.js";
import type { Read, Scanned, ScannedMember } from "./reader.js";
import { storedTree } from "./stored.js";
import { scanCpio } from "./tar/cpio.js";
import { sparseSource } from "./tar/sparse.js";
import { scanTar } from "./tar/tar.js";

/** Lists the members of an archive. Returns undefined when the bytes are neither tar nor cpio. */
async function scan(read: Read, name: string, nesting: Nesting): Promise<Scanned | undefined> {
  const format = formatOf(name, await read(0, FORMAT_HEAD_BYTES));
  if (format === "tar") return scanTar(read, nesting);
  return format === "cpio" ? scanCpio(read, nesting) : undefined;
}

/**
 * Limits the inflated size and ratio. bzip2 and xz inflate far more than a zip can, so a small file could take
 * minutes.
 */
export function checkInflation(inflated: number, packed: number, { location }: Nesting): void {
  const { inflatedBytes, ratio, ratioFreeBytes } = ZIP_LIMITS;
  if (inflated > inflatedBytes) throw pastLimit(location, "it", inflatedBytes, "bytes when inflated");
  if (inflated > Math.max(ratioFreeBytes, ratio * packed)) {
    throw pastLimit(location, "its compression ratio", ratio, "to 1");
  }
}

/** Inflates a source into a temporary file, and reads the headers on the way, so that limits apply at once. */
async function unpack(source: ByteSource, compression: Compression, name: string, nesting: Nesting) {
  let scanned: Scanned | undefined;
  const data = await spool(async (write) => {
    const before = nesting.totals.inflatedBytes;
    let written = 0;
    const reader = forwardReader(decompress(source, compression, nesting.location), (chunk) => {
      checkInflation((written += chunk.length), source.size, nesting);
      write(chunk);
    });
    try {
      const read: Read = (offset, length) => {
        checkInflation(offset, source.size, nesting);
        return reader.read(offset, length);
      };
      scanned = await scan(read, name, nesting);
      // The checksum of compressed data comes at its very end.
      await reader.read(Infinity, 0);
    } finally {
      await reader.close();
    }
    // The entries have been counted, but not what lies between and after them.
    addUsage(nesting, "inflatedBytes", Math.max(0, written - (nesting.totals.inflatedBytes - before)));
  });
  return { data, scanned };
}

function treeOf(data: ByteSource, scanned: Scanned | undefined, name: string, nesting: Nesting): ArchiveTree {
  if (scanned && scanned.end > data.size) throw new DamagedArchiveError(nesting.location, "it is truncated");
  const dataOf = ({ offset, size, extents }: ScannedMember) =>
    extents ? sparseSource(data, extents, size) : sliceOf(data, offset, size);
  const members: readonly ScannedMember[] = scanned
    ? withoutMergedAttributes(scanned.members, dataOf)
    : [
        {
          name: withoutArchiveSuffix(name) || name,
          kind: "file",
          size: data.size,
          isExecutable: false,
          offset: 0,
        },
      ];
  return storedTree(members, nesting, dataOf, () => data.close());
}

/**
 * Opens a tar or cpio archive. Any other compressed file becomes a tree of that one file. The tree is valid until
 * `source` is closed, and the caller must dispose of it.
 */
export async function openSequential(source: ByteSource, nesting: Nesting): Promise<ArchiveTree> {
  const name = baseName(nesting.location);
  const format = formatOf(name, source.read(0, FORMAT_HEAD_BYTES));
  const { data, scanned } = isCompression(format)
    ? await unpack(source, format, name, nesting)
    : {
        data: sliceOf(source, 0, source.size),
        scanned: await scan(async (offset, length) => source.read(offset, length), name, nesting),
      };
  try {
    return treeOf(data, scanned, name, nesting);
  } catch (error) {
    data.close();
    throw error;
  }
}

/** Whether a source is a tar archive, compressed or not. Only its start is inflated. */
export async function holdsTar(source: ByteSource, location: string): Promise<boolean> {
  const name = baseName(location);
  const format = formatOf(name, source.read(0, FORMAT_HEAD_BYTES));
  if (!isCompression(format)) return format === "tar";
  const reader = forwardReader(decompress(source, format, location), () => {});
  try {
    return formatOf(name, await reader.read(0, FORMAT_HEAD_BYTES)) === "tar";
  } finally {
    await reader.close();
  }
}
