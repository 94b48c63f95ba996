// Matches an archive's lists against its files, once, for all the rules that need it.
import { binariesOf } from "../../src/model/facts/archive.js";
import type { Archive, Binary, Entry, ListEntry, SigningList } from "../../src/model/facts/archive.js";
import type { Problem } from "../../src/model/rule.js";
import type { Unknown } from "../../src/model/source.js";
import { isCopyOfLink } from "./link-copies.js";

export interface Listing {
  readonly list: SigningList;
  readonly entry: ListEntry;
}

export interface Coverage {
  /** The list entries, by the path that they name. */
  readonly listings: ReadonlyMap<string, readonly Listing[]>;
  /** The binaries that no known entry names, apart from copies that replaced a framework's links. */
  readonly unlisted: readonly Binary[];
  /** The first listing of each path that is neither a binary nor in an opaque entry. */
  readonly stale: readonly Listing[];
}

const coverages = new WeakMap<Archive, Coverage>();

export function coverageOf(archive: Archive): Coverage {
  let coverage = coverages.get(archive);
  if (!coverage) coverages.set(archive, (coverage = matchLists(archive)));
  return coverage;
}

function matchLists(archive: Archive): Coverage {
  const listings = new Map<string, Listing[]>();
  for (const list of archive.lists) {
    for (const entry of list.entries) {
      // A line of spaces names nothing and harms nothing, like a blank one.
      if (entry.text.trim() === "") continue;
      const known = listings.get(entry.text);
      if (known) known.push({ list, entry });
      else listings.set(entry.text, [{ list, entry }]);
    }
  }
  const stale: Listing[] = [];
  for (const [path, all] of listings) {
    const named = archive.entries.get(path);
    const mayBeBinary = named?.kind === "binary" || (named?.kind === "file" && named.presumed);
    if (mayBeBinary || entryAtOrAbove(archive, path, "opaque")) continue;
    const listing = all.find(({ entry }) => !entry.maybe) ?? all[0];
    if (listing) stale.push(listing);
  }
  const unlisted = binariesOf(archive).filter((it) => !listings.has(it.path) && !isCopyOfLink(archive, it));
  return { listings, stale, unlisted };
}

const pathLengths = new WeakMap<Archive, Map<Entry["kind"], Set<number>>>();

/** Returns the lengths of the paths of one kind of entry. They avoid a lookup for every folder of a deep path. */
function lengthsOf(archive: Archive, kind: Entry["kind"]): ReadonlySet<number> | undefined {
  let lengths = pathLengths.get(archive);
  if (!lengths) {
    pathLengths.set(archive, (lengths = new Map()));
    for (const entry of archive.entries.values()) {
      lengths.set(entry.kind, (lengths.get(entry.kind) ?? new Set<number>()).add(entry.path.length));
    }
  }
  return lengths.get(kind);
}

/** Returns the entry of the given kind at `path` or at one of the folders above it. */
export function entryAtOrAbove(archive: Archive, path: string, kind: Entry["kind"]): Entry | undefined {
  const lengths = lengthsOf(archive, kind);
  if (!lengths) return undefined;
  for (let end = path.length; end > 0; end = path.lastIndexOf("/", end - 1)) {
    const entry = lengths.has(end) ? archive.entries.get(path.slice(0, end)) : undefined;
    if (entry?.kind === kind) return entry;
  }
  return undefined;
}

/**
 * Returns the unread dep that may list a binary after all. This applies only when the binary's own BUILD.gn was not
 * read.
 */
export function unreadListing(archive: Archive, binary: Binary): Unknown | undefined {
  if (binary.leaf?.declaredAt) return undefined;
  return archive.lists.find(({ collector }) => collector?.unreadDep)?.collector?.unreadDep;
}

export function isDsym(binary: Binary): boolean {
  return binary.type === "dsym" || binary.path.includes(".dSYM/Contents/Resources/DWARF/");
}

export function isLibrary(binary: Binary): boolean {
  return binary.type === "dylib" || binary.type === "bundle";
}

/** Returns the fields that tie a problem to an archive. */
export function inArchive(archive: Archive, path?: string): Pick<Problem, "builder" | "archive" | "path"> {
  return { builder: archive.builder, archive: archive.name, path };
}

/** Whether an entry's contents were not seen, so that it may be or hold a binary. */
export function isUnseen(entry: Entry | undefined): boolean {
  return entry?.kind === "opaque" || (entry?.kind === "file" && entry.presumed === true);
}

/** Returns the entry at or above `path` if it is unknown whether a binary is there, and otherwise undefined. */
export function unseenAt(archive: Archive, path: string): Entry | undefined {
  const own = archive.entries.get(path);
  const entry = own ?? entryAtOrAbove(archive, path, "opaque");
  return isUnseen(entry) ? entry : undefined;
}
