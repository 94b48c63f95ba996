import { pastLimit, ZIP_LIMITS } from "../io/limits.js";
import { spool } from "../io/temp.js";
import { InputError } from "../model/errors.js";
import { compareText } from "../model/text.js";
import { bufferSource } from "./memory.js";
import { baseName, checkReadable, CHUNK_BYTES, parentPath } from "./tree.js";
import type { ByteSource, FileTree } from "./tree.js";
import { locateData, readHead, readInChunks, readWhole } from "./zip-data.js";
import type { Packed } from "./zip-data.js";
import { nameCost, noUsage, readDirectory, spend } from "./zip-directory.js";
import type { ZipMember, ZipUsage } from "./zip-directory.js";

export { DamagedZipError, isZip, whyNotZip } from "./zip-directory.js";

/** An entry that has no place in the tree, because tools disagree on where it goes or unpack it outside. */
export interface RejectedEntry {
  /** As stored. */
  readonly name: string;
  readonly why: "absolute" | "climbs" | "nameless" | "duplicate" | "below-file";
}

/**
 * A zip as `unzip` would unpack it. Reading a damaged entry throws `DamagedZipError`. `read`, `readLink` and
 * `check` check the CRC, `head` does not, and `open` does when it has to inflate.
 */
export interface ZipTree extends FileTree {
  readonly rejected: readonly RejectedEntry[];
  /** An equal string, which the tree holds anyway. Whoever keeps every path saves a copy of each. */
  shared(path: string): string;
  /** Empties the tree. Dropping the caller's reference alone does not free its index before the rules run. */
  forget(): void;
  /** Reads a file to its end, unless that has been done. */
  check(path: string, onBytes?: (bytes: number) => void): Promise<void>;
}

export function isZipTree(tree: FileTree): tree is ZipTree {
  return "rejected" in tree;
}

/** How deep each open zip lies in its input, and what that input has used of its limits. */
const nestingOf = new WeakMap<FileTree, Nesting>();

interface Nesting {
  readonly location: string;
  readonly depth: number;
  /** The zip's own path in the input, with its slash. Empty for the input itself. */
  readonly prefix: string;
  readonly usage: ZipUsage;
  /** The inner zips that `usage` holds already, by location. */
  readonly counted: Set<string>;
}

const WINDOW_BYTES = 64 * 1024;
const SMALLEST_WINDOW_BYTES = 1024;

/** Serves small reads from a window on the source: neighbouring entries then cost one system call. */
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

function arrange(members: readonly ZipMember[], location: string, usage: ZipUsage) {
  const files = new Map<string, ZipMember>();
  const folders = new Map<string, string[]>([["", []]]);
  const rejected: RejectedEntry[] = [];

  function place(member: ZipMember): RejectedEntry["why"] | undefined {
    const { name } = member;
    if (/^([/\\]|[A-Za-z]:[/\\])/.test(name)) return "absolute";
    if (/(^|[/\\])\.\.([/\\]|$)/.test(name)) return "climbs";
    const path = /(^|\/)\.?(\/|$)/.test(name) ? withoutEmptyNames(name) : name;
    if (member.kind === "folder" && folders.has(path)) return undefined;
    if (path === "" || path.includes("\0")) return "nameless";
    if (files.has(path) || folders.has(path)) return "duplicate";

    const missing: string[] = [];
    for (let folder = parentPath(path); !folders.has(folder); folder = parentPath(folder)) {
      if (files.has(folder)) return "below-file";
      // One deep name implies thousands of folders, each with a path of its own.
      spend(usage, "totalNameBytes", folder.length, location);
      missing.push(folder);
    }
    spend(usage, "entries", missing.length, location);
    for (const folder of missing) folders.set(folder, []);
    if (member.kind === "folder") folders.set(path, []);
    else files.set(path, member);
    for (const added of [path, ...missing]) folders.get(parentPath(added))?.push(baseName(added));
    return undefined;
  }

  for (const member of members) {
    const why = place(member);
    if (why) rejected.push({ name: member.name, why });
  }
  for (const names of folders.values()) names.sort(compareText);
  return { files, folders, rejected };
}

function withoutEmptyNames(path: string): string {
  return path
    .split("/")
    .filter((name) => name !== "" && name !== ".")
    .join("/");
}

function isSmall({ member }: Packed): boolean {
  return Math.max(member.size, member.compressedSize) <= CHUNK_BYTES;
}

async function openNested(file: ByteSource, nesting: Nesting, usage = nesting.usage): Promise<ZipTree> {
  const source = windowed(file);
  const members = await readDirectory(source, nesting.location, usage);
  const prefixBytes = members.length * nameCost(nesting.prefix);
  spend(usage, "totalNameBytes", prefixBytes, nesting.location);
  const { files, folders, rejected } = arrange(members, nesting.location, usage);
  /** Large entries that have been read to their end, or are being. */
  const passes = new Map<ZipMember, Promise<void>>();

  function packedAt(path: string, kind: "file" | "link" = "file"): Packed {
    return locateData(source, memberAt(path, kind), `${nesting.location}/${path}`);
  }

  function memberAt(path: string, kind: "file" | "link"): ZipMember {
    const member = files.get(path);
    if (member?.kind !== kind)
      throw new InputError(`cannot read ${nesting.location}/${path}: no such ${kind}`);
    return member;
  }

  function read(packed: Packed): Buffer {
    checkReadable(packed.location, Math.max(packed.member.size, packed.member.compressedSize));
    return readWhole(packed);
  }

  async function stream(packed: Packed, take: (chunk: Buffer) => void): Promise<void> {
    if (isSmall(packed)) return take(readWhole(packed));
    const pass = readInChunks(packed, take);
    passes.set(packed.member, pass);
    await pass;
  }

  const tree: ZipTree = {
    rejected,
    shared(path) {
      const name = files.get(path)?.name;
      return name === path ? name : path;
    },
    forget() {
      files.clear();
      folders.clear();
    },
    kind: (path) => (folders.has(path) ? "folder" : files.get(path)?.kind),
    list: (folder) => folders.get(folder) ?? [],
    readLink: (path) => read(packedAt(path, "link")).toString(),
    size: (path) => memberAt(path, "file").size,
    read: (path) => read(packedAt(path)),
    head: (path, length) => readHead(packedAt(path), length),
    async open(path) {
      const packed = packedAt(path);
      if (!packed.member.deflated) return packed.data;
      return isSmall(packed) ? bufferSource(readWhole(packed)) : spool((write) => stream(packed, write));
    },
    async check(path, onBytes) {
      const packed = packedAt(path);
      const pass = passes.get(packed.member);
      if (!pass) return stream(packed, (chunk) => onBytes?.(chunk.length));
      await pass;
      onBytes?.(packed.member.size);
    },
  };
  nestingOf.set(tree, nesting);
  return tree;
}

/** Opens a zip. `location` names it in messages. The tree is of use until the caller closes `source`. */
export function openZip(source: ByteSource, location: string): Promise<ZipTree> {
  return openNested(source, { location, depth: 0, prefix: "", usage: noUsage(), counted: new Set() });
}

/** Runs `use` on the zip at `path`. What it holds counts, once, towards the limits of the zip around it. */
export async function withInnerZip<T>(
  tree: FileTree,
  path: string,
  use: (inner: ZipTree) => Promise<T>,
): Promise<T> {
  const outer = nestingOf.get(tree);
  const location = outer ? `${outer.location}/${path}` : path;
  const depth = (outer?.depth ?? 0) + 1;
  if (depth > ZIP_LIMITS.depth) throw pastLimit(location, "it", ZIP_LIMITS.depth, "zips inside zips");
  const { usage, counted } = outer ?? { usage: noUsage(), counted: new Set<string>() };
  const nesting = { location, depth, prefix: `${outer?.prefix ?? ""}${path}/`, usage, counted };
  const source = await tree.open(path);
  try {
    const charged = counted.has(location) ? noUsage() : usage;
    counted.add(location);
    spend(charged, "innerZips", 1, location);
    return await use(await openNested(source, nesting, charged));
  } finally {
    source.close();
  }
}
