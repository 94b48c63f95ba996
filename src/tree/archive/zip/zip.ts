// Presents a zip as a `FileTree`, without unpacking it.
import { bufferSource, CHUNK_BYTES } from "../../../io/byte-source.js";
import type { ByteSource } from "../../../io/byte-source.js";
import { spool } from "../../../io/temp.js";
import { checkReadable } from "../../tree.js";
import type { FileTree } from "../../tree.js";
import { listMembers } from "../listing.js";
import type { ArchiveTree } from "../listing.js";
import { outermost, recordNesting, withInnerSource } from "../nesting.js";
import type { Nesting } from "../nesting.js";
import { locateData, readHead, readInChunks, readWhole } from "./data.js";
import type { Packed } from "./data.js";
import { readDirectory } from "./directory.js";
import type { ZipMember } from "./directory.js";

export { isZip } from "./directory.js";

/**
 * A zip as `unzip` would unpack it. Reading a damaged entry throws `DamagedArchiveError`. `read`, `readLink` and
 * `check` check the CRC, `head` does not, and `open` does when it has to inflate.
 */
export interface ZipTree extends ArchiveTree {
  /** Reads a file to its end to check its CRC, unless that has been done already. */
  check(path: string, onBytes?: (bytes: number) => void): Promise<void>;
}

export function isZipTree(tree: FileTree): tree is ZipTree {
  return "check" in tree;
}

const WINDOW_BYTES = 64 * 1024;
const SMALLEST_WINDOW_BYTES = 1024;

/** Buffers small reads in a window on the source, so that adjacent entries cost one system call. */
function windowed(source: ByteSource): ByteSource {
  let start = 0;
  let window: Buffer = Buffer.alloc(0);
  return {
    ...source,
    read(offset, length, scratch) {
      if (length > WINDOW_BYTES / 8) return source.read(offset, length, scratch);
      if (offset < start || offset + length > start + window.length) {
        // The window grows while reads follow each other. After a jump, reading far ahead would be wasted.
        const follows = offset >= start && offset < start + 2 * window.length + SMALLEST_WINDOW_BYTES;
        const size = follows ? Math.min(4 * window.length, WINDOW_BYTES) : SMALLEST_WINDOW_BYTES;
        start = offset;
        window = source.read(offset, Math.max(size, length));
      }
      return window.subarray(offset - start, offset - start + length);
    },
  };
}

function isSmall({ member }: Packed): boolean {
  return Math.max(member.size, member.compressedSize) <= CHUNK_BYTES;
}

async function openNested(file: ByteSource, nesting: Nesting): Promise<ZipTree> {
  const source = windowed(file);
  const { listing, memberAt } = listMembers(await readDirectory(source, nesting), nesting);
  /** The reads of large entries that are finished or in progress. */
  const fullReads = new Map<ZipMember, Promise<void>>();

  function packedAt(path: string, kind: "file" | "link" = "file"): Packed {
    return locateData(source, memberAt(path, kind), `${nesting.location}/${path}`);
  }

  function read(packed: Packed): Buffer {
    checkReadable(packed.location, Math.max(packed.member.size, packed.member.compressedSize));
    return readWhole(packed);
  }

  async function stream(packed: Packed, take: (chunk: Buffer) => void): Promise<void> {
    if (isSmall(packed)) return take(readWhole(packed));
    const fullRead = readInChunks(packed, take);
    fullReads.set(packed.member, fullRead);
    await fullRead;
  }

  const tree: ZipTree = {
    ...listing,
    readLink: (path) => read(packedAt(path, "link")).toString(),
    read: (path) => read(packedAt(path)),
    head: (path, length) => readHead(packedAt(path), length),
    async open(path) {
      const packed = packedAt(path);
      if (!packed.member.deflated) return packed.data;
      return isSmall(packed) ? bufferSource(readWhole(packed)) : spool((write) => stream(packed, write));
    },
    async check(path, onBytes) {
      const packed = packedAt(path);
      const fullRead = fullReads.get(packed.member);
      if (!fullRead) return stream(packed, (chunk) => onBytes?.(chunk.length));
      await fullRead;
      onBytes?.(packed.member.size);
    },
  };
  recordNesting(tree, nesting);
  return tree;
}

/** Opens a zip. `location` is its name in messages. The tree is valid until the caller closes `source`. */
export function openZip(source: ByteSource, location: string): Promise<ZipTree> {
  return openNested(source, outermost(location));
}

/** Runs `use` on the zip at `path`. Its contents count once towards the limits of the enclosing archive. */
export function withInnerZip<T>(
  tree: FileTree,
  path: string,
  use: (inner: ZipTree) => Promise<T>,
): Promise<T> {
  return withInnerSource(tree, path, async (source, nesting) => use(await openNested(source, nesting)));
}
