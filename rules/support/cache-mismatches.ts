// Compares the framework's cache list with the predicted zips, for `cache-list-mismatch` and `--fix`.
import type { Archive, Entry, ListName } from "../../src/model/facts/archive.js";
import { HOST_CPUS } from "../../src/model/facts/cache-list.js";
import type {
  CachedZip,
  CacheEntry,
  CacheFacts,
  CacheSectionName,
  HostCpu,
} from "../../src/model/facts/cache-list.js";
import { cachedBy, cacheEntriesOf, LIST_OF_SECTION, pathInZip } from "./cache-contents.js";
import type { Cached } from "./cache-contents.js";
import { unseenAt } from "./coverage.js";
import type { Listing } from "./coverage.js";

export type Mismatch =
  | { readonly kind: "absent"; readonly cached: Cached }
  | {
      readonly kind: "disagrees";
      readonly cached: Cached;
      readonly listing: Listing;
      readonly named: CacheEntry;
    }
  /** The entries lie in `opaque`, and no signing list names them. */
  | {
      readonly kind: "unsigned";
      readonly zip: CachedZip;
      readonly archive: Archive;
      readonly opaque: Entry;
      readonly named: readonly CacheEntry[];
    }
  /** The flutter tool unpacks a zip that no builder publishes, so no zip holds the files of these entries. */
  | { readonly kind: "unpublished"; readonly zip: CachedZip; readonly named: readonly CacheEntry[] }
  /** flutter_cache.dart unpacks no zip into the folder of these entries. */
  | { readonly kind: "unpaired"; readonly folder: string; readonly named: readonly CacheEntry[] }
  /** No zip holds the entry's file on these hosts. `zips` are the zips that are unpacked into its folder. */
  | {
      readonly kind: "stale";
      readonly named: CacheEntry;
      readonly hosts: readonly HostCpu[];
      readonly zips: readonly CachedZip[];
    };

function isBelow(path: string, folder: string): boolean {
  return folder === "" || path.startsWith(`${folder}/`);
}

/** Whether a section of the cache list and a signing list call for the same signature. */
export function agree(section: CacheSectionName, list: ListName): boolean {
  // This section requires only a signature, so both signing lists satisfy it.
  if (section === "binariesWithoutEntitlements") return list !== "unsigned_binaries.txt";
  return LIST_OF_SECTION[section] === list;
}

/** Other downloads fill the rest of the cache, such as the iOS USB tools, which no engine builder makes. */
function isFromEngine(path: string): boolean {
  return isBelow(path, "artifacts/engine") || isBelow(path, "dart-sdk");
}

function* mismatchesIn(
  zip: CachedZip,
  archive: Archive,
  facts: CacheFacts,
  entries: ReadonlyMap<string, CacheEntry>,
): Generator<Mismatch> {
  const isComplete = facts.sections.every(({ incomplete }) => !incomplete);
  const listsXcframeworks = facts.sections.some(({ name }) => name === "signedXcframeworks");
  const given = cachedBy(zip, archive);
  for (const cached of given) {
    const { listing, entry, section } = cached;
    const named = entries.get(cached.cachePath);
    if (entry.maybe || listing?.entry.maybe) continue;
    if (named && listing && !agree(named.section, listing.list.name))
      yield { kind: "disagrees", cached, listing, named };
    if (!named && isComplete && (listsXcframeworks || section !== "signedXcframeworks"))
      yield { kind: "absent", cached };
  }

  if (archive.incomplete || archive.lists.some(({ incomplete }) => incomplete)) return;
  const known = new Set(given.map(({ cachePath }) => cachePath));
  const unsigned = new Map<Entry, CacheEntry[]>();
  for (const named of entries.values()) {
    if (known.has(named.path) || !isBelow(named.path, zip.folder) || !LIST_OF_SECTION[named.section])
      continue;
    const opaque = unseenAt(archive, pathInZip(zip, named.path));
    if (opaque && !opaque.maybe) unsigned.set(opaque, [...(unsigned.get(opaque) ?? []), named]);
  }
  for (const [opaque, all] of unsigned) {
    // A zip that has no list at all gets one finding, however many binaries it holds.
    for (const named of archive.lists.length === 0 ? [all] : all.map((it) => [it]))
      yield { kind: "unsigned", zip, archive, opaque, named };
  }
}

/** The number of components in the path of a folder such as `artifacts/engine/ios`. */
const ENGINE_FOLDER_DEPTH = 3;

function* staleEntries(facts: CacheFacts, entries: ReadonlyMap<string, CacheEntry>): Generator<Mismatch> {
  const given = new Map(
    facts.zips.map((zip) => [
      zip,
      new Set(zip.archives.flatMap((it) => cachedBy(zip, it).map(({ cachePath }) => cachePath))),
    ]),
  );
  const unpublished = new Map<CachedZip, CacheEntry[]>();
  const unpaired = new Map<string, CacheEntry[]>();
  for (const named of entries.values()) {
    const { path } = named;
    if (!isFromEngine(path) || facts.unknownFolders.some((folder) => isBelow(path, folder))) continue;
    const zips = facts.zips.filter(({ folder }) => isBelow(path, folder === "" ? "dart-sdk" : folder));
    const mayGive = (zip: CachedZip) =>
      zip.isUnpredicted ||
      given.get(zip)?.has(path) ||
      zip.archives.some((archive) => archive.incomplete ?? unseenAt(archive, pathInZip(zip, path)));
    const hosts = HOST_CPUS.filter((host) => !zips.some((zip) => zip.host === host && mayGive(zip)));
    if (hosts.length === 0) continue;
    const lacking = zips.filter(({ host }) => hosts.includes(host));
    const zip = lacking.find(({ archives }) => archives.length === 0);
    if (zip) unpublished.set(zip, [...(unpublished.get(zip) ?? []), named]);
    else if (zips.length > 0) yield { kind: "stale", named, hosts, zips: lacking };
    else {
      const folder = path.split("/").slice(0, ENGINE_FOLDER_DEPTH).join("/");
      unpaired.set(folder, [...(unpaired.get(folder) ?? []), named]);
    }
  }
  for (const [folder, named] of unpaired) yield { kind: "unpaired", folder, named };
  for (const [zip, named] of unpublished) yield { kind: "unpublished", zip, named };
}

export function mismatchesOf(facts: CacheFacts): Mismatch[] {
  const entries = cacheEntriesOf(facts);
  // Most zips are unpacked on both Intel and Apple silicon hosts, and need to be compared only once.
  const zips = new Map(facts.zips.map((zip) => [`${zip.folder}\0${zip.name}`, zip]));
  const inZips = [...zips.values()].flatMap((zip) =>
    zip.archives.flatMap((archive) => [...mismatchesIn(zip, archive, facts, entries)]),
  );
  return [...inZips, ...staleEntries(facts, entries)];
}

/** Returns the fields of a finding that identify the mismatch that it reports. */
export function placeOf(mismatch: Mismatch): { builder?: string; archive?: string; path: string } {
  if (mismatch.kind === "stale") return { path: mismatch.named.path };
  if (mismatch.kind === "unpaired") return { path: mismatch.named[0]?.path ?? "" };
  if (mismatch.kind === "unpublished")
    return { archive: mismatch.zip.name, path: mismatch.named[0]?.path ?? "" };
  if (mismatch.kind !== "unsigned") {
    const { archive, path } = mismatch.cached;
    return { builder: archive.builder, archive: archive.name, path };
  }
  const { zip, archive, opaque, named } = mismatch;
  const path = named[0] && archive.lists.length > 0 ? pathInZip(zip, named[0].path) : opaque.path;
  return { builder: archive.builder, archive: archive.name, path };
}
