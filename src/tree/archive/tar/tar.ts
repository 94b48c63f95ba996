// Lists a tar archive. node-tar decodes each header, and the data between headers is never read.
import type { Header } from "tar/header";
import { pastLimit, ZIP_LIMITS } from "../../../io/limits.js";
import { InputError } from "../../../model/errors.js";
import { DamagedArchiveError } from "../errors.js";
import { pathOf, whyOutside } from "../listing.js";
import type { Member } from "../listing.js";
import { addUsage } from "../nesting.js";
import type { Nesting } from "../nesting.js";
import type { Read, Scanned, ScannedMember } from "../reader.js";
import { countMember } from "../stored.js";
import { addPaxRecords, decimal, extentsOf, parseSparseMap } from "./extensions.js";

const BLOCK_BYTES = 512;
/**
 * An entry needs at most a global and a local pax header, a long name and a long link target. This allows twice that.
 */
const MAX_EXTENSIONS_IN_A_ROW = 8;
const KINDS: Partial<Record<Header["type"], Member["kind"] | "hard link">> = {
  File: "file",
  OldFile: "file",
  ContiguousFile: "file",
  Link: "hard link",
  SymbolicLink: "link",
  Directory: "folder",
  GNUDumpDir: "folder",
  CharacterDevice: "special",
  BlockDevice: "special",
  FIFO: "special",
};
/** The headers that describe the next entry or the archive. GNU's long-name headers map to the equivalent pax key. */
const EXTENSIONS: Partial<Record<Header["type"], "pax" | "global" | "path" | "linkpath" | "label">> = {
  ExtendedHeader: "pax",
  OldExtendedHeader: "pax",
  GlobalExtendedHeader: "global",
  NextFileHasLongPath: "path",
  NextFileHasLongLinkpath: "linkpath",
  TapeVolumeHeader: "label",
};

const padded = (size: number) => Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;

class TarScanner {
  /** The files by path. A later entry replaces an earlier entry, as it does when any tar unpacks them. */
  private readonly files = new Map<string, ScannedMember>();
  /** The folders, and the entries whose names lead outside the archive. */
  private readonly others: ScannedMember[] = [];
  /** The offset of the next header. */
  private at = 0;
  /** The end of the last entry's data. The padding after it may be missing. */
  private end = 0;

  constructor(
    private readonly read: Read,
    private readonly nesting: Nesting,
    private readonly decode: (block: Buffer, path: string | undefined) => Header,
  ) {}

  async scan(): Promise<Scanned> {
    const records = new Map<string, string>();
    let extensions = 0;
    for (let header = await this.nextHeader(records); header; header = await this.nextHeader(records)) {
      if (EXTENSIONS[header.type]) {
        if (++extensions > MAX_EXTENSIONS_IN_A_ROW)
          throw this.damaged("an entry has too many extended headers");
        await this.readExtension(header, records);
        continue;
      }
      await this.readEntry(header, records);
      records.clear();
      extensions = 0;
    }
    if (records.size > 0) throw this.damaged("it is truncated");
    return { members: [...this.others, ...this.files.values()], end: this.end };
  }

  private damaged(reason: string): Error {
    return new DamagedArchiveError(this.nesting.location, reason);
  }

  private unsupported(what: string): Error {
    return new InputError(`cannot read ${this.nesting.location}: ${what}, which is not supported`);
  }

  /** Reads the next header. Returns undefined at the end of the archive. */
  private async nextHeader(records: ReadonlyMap<string, string>): Promise<Header | undefined> {
    const block = await this.read(this.at, BLOCK_BYTES);
    if (block.every((byte) => byte === 0)) return undefined;
    if (block.length < BLOCK_BYTES) throw this.damaged("it is truncated");
    let header: Header | undefined;
    try {
      // A header holds only the start of a long name, which would be mistaken for a folder if it ended with a slash.
      header = this.decode(block, records.get("path"));
    } catch {
      // node-tar throws on a malformed binary number. That is reported below, like any other damage.
    }
    // node-tar keeps the bytes after a name's NUL if they include a newline, which gives a name that no tar would
    // unpack.
    const hasLeftovers = header?.path?.includes("\n") && /\0.*\n/s.test(block.toString("latin1", 0, 100));
    if (!header?.cksumValid || hasLeftovers)
      throw this.damaged(`its tar header at byte ${this.at} is damaged`);
    this.at += BLOCK_BYTES;
    return header;
  }

  private async readExtension({ type, size = 0 }: Header, records: Map<string, string>): Promise<void> {
    const { tarHeaderBytes } = ZIP_LIMITS;
    if (size > tarHeaderBytes)
      throw pastLimit(this.nesting.location, "a tar header", tarHeaderBytes, "bytes");
    const bytes = await this.read(this.at, size);
    if (bytes.length < size) throw this.damaged("it is truncated");
    this.at += padded(size);
    const meaning = EXTENSIONS[type];
    if (meaning === "path" || meaning === "linkpath") {
      // Every tar prefers a pax record to GNU's long name.
      const text = bytes.toString("utf8", 0, bytes.includes(0) ? bytes.indexOf(0) : size);
      if (!records.has(meaning)) records.set(meaning, text);
    } else if (meaning !== "label") {
      const target = meaning === "pax" ? records : new Map<string, string>();
      if (!addPaxRecords(bytes, target)) throw this.damaged("an extended tar header is damaged");
      // GNU's tar would apply such a record to every entry, and a Mac's would ignore it.
      if (target !== records && target.size > 0)
        throw this.unsupported("a global header sets a name or size");
    }
  }

  private async readEntry(header: Header, records: ReadonlyMap<string, string>): Promise<void> {
    const name = records.get("GNU.sparse.name") ?? records.get("path") ?? header.path ?? "";
    const link = records.get("linkpath") ?? header.linkpath ?? "";
    const type = KINDS[header.type];
    if (header.type === "SparseFile" || records.has("GNU.sparse.size")) {
      throw this.unsupported(`${name} is stored in an old sparse format`);
    }
    if (!type) throw this.unsupported(`${name} has an unusual tar entry type`);
    const stored = records.has("size") ? decimal(records.get("size")) : (header.size ?? 0);
    if (stored === undefined) throw this.damaged(`the size of ${name} is not a number`);
    // Implementations of tar disagree on whether data follows such an entry, and so on where the next entry starts.
    if (stored > 0 && type !== "file" && header.type !== "GNUDumpDir") {
      throw this.unsupported(`${name} is a ${type === "special" ? "pipe or device" : type} with a size`);
    }
    const offset = this.at;
    this.end = offset + stored;
    this.at += padded(stored);

    let member: ScannedMember;
    if (type === "hard link") member = this.hardLink(name, link);
    else {
      const isExecutable = ((header.mode ?? 0) & 0o111) !== 0;
      const target = type === "link" ? link : undefined;
      member = { name, kind: type, size: stored, isExecutable, offset, target };
      if (records.has("GNU.sparse.major")) member = await this.sparseFile(member, records);
    }
    countMember(member, this.nesting);
    if (member.kind === "folder" || whyOutside(name)) this.others.push(member);
    else this.files.set(pathOf(name), member);
  }

  /** A hard link is another name for the file that its target names at this point in the archive. */
  private hardLink(name: string, link: string): ScannedMember {
    const original = whyOutside(link) ? undefined : this.files.get(pathOf(link));
    if (!original) throw this.damaged(`${name} is a hard link to ${link}, which is no earlier file in it`);
    return { ...original, name };
  }

  private async sparseFile(
    member: ScannedMember,
    records: ReadonlyMap<string, string>,
  ): Promise<ScannedMember> {
    const { name, offset, size: stored } = member;
    const size = decimal(records.get("GNU.sparse.realsize")) ?? NaN;
    const start = await this.read(offset, Math.min(stored, ZIP_LIMITS.tarHeaderBytes));
    const map = parseSparseMap(start.toString("latin1"));
    const extents =
      map && extentsOf(map.numbers, { start: offset + padded(map.length), end: offset + stored }, size);
    if (!extents || Number.isNaN(size)) throw this.damaged(`the map of the sparse file ${name} is damaged`);
    addUsage(this.nesting, "entries", extents.length);
    return { ...member, size, extents };
  }
}

export async function scanTar(read: Read, nesting: Nesting): Promise<Scanned> {
  const { Header } = await import("tar/header");
  return new TarScanner(
    read,
    nesting,
    (block, path) => new Header(block, 0, path ? { path } : undefined),
  ).scan();
}
