// Works out which binaries a zip puts into the flutter tool's cache, for `cache-list-mismatch`, `explain` and `--fix`.
import type { Archive, Binary, Entry, ListName } from "../../src/model/facts/archive.js";
import type {
  CachedZip,
  CacheEntry,
  CacheFacts,
  CacheSectionName,
} from "../../src/model/facts/cache-list.js";
import { LIST_PRECEDENCE } from "../../src/model/reports/report.js";
import { childPath, parentPath } from "../../src/tree/tree.js";
import { coverageOf, entryAtOrAbove, isLibrary, isUnseen } from "./coverage.js";
import type { Listing } from "./coverage.js";
import { isCopyOfLink } from "./link-copies.js";
import { listFor } from "./remedy.js";

/** A Mach-O file or an xcframework that a zip puts into the cache. */
export interface Cached {
  readonly archive: Archive;
  /** The path in the zip. */
  readonly path: string;
  readonly cachePath: string;
  /** The file itself, the opaque folder that holds it, or the first file of an xcframework. */
  readonly entry: Entry;
  /** The list entry that decides how the signer treats the path. */
  readonly listing: Listing | undefined;
  /** The section of the cache list that matches how the path is signed. */
  readonly section: CacheSectionName;
}

export const LIST_OF_SECTION: Readonly<Partial<Record<CacheSectionName, ListName>>> = {
  binariesWithEntitlements: "entitlements.txt",
  binariesWithoutEntitlements: "without_entitlements.txt",
  unsignedBinaries: "unsigned_binaries.txt",
};

/**
 * The framework's test skips a path that is listed as unsigned. Otherwise it applies the strictest section that has the
 * path.
 */
const SECTION_PRECEDENCE: readonly CacheSectionName[] = [
  "unsignedBinaries",
  "binariesWithEntitlements",
  "binariesWithoutEntitlements",
  "signedXcframeworks",
];

/** Maps each path to the entry of the cache list that the framework's test applies to it. */
export function cacheEntriesOf({ sections }: CacheFacts): Map<string, CacheEntry> {
  const entries = SECTION_PRECEDENCE.toReversed().flatMap(
    (name) => sections.find((section) => section.name === name)?.entries ?? [],
  );
  return new Map(entries.map((entry) => [entry.path, entry]));
}

export function pathInZip({ folder }: CachedZip, cachePath: string): string {
  return folder === "" ? cachePath : cachePath.slice(folder.length + 1);
}

function sectionFor(list: ListName, binary: Binary | undefined): CacheSectionName {
  if (list === "unsigned_binaries.txt") return "unsignedBinaries";
  // From macOS 15, codesign gives a library no entitlements, whichever list it is in.
  const hasEntitlements = list === "entitlements.txt" && !(binary && isLibrary(binary));
  return hasEntitlements ? "binariesWithEntitlements" : "binariesWithoutEntitlements";
}

/** Returns what a zip puts into the cache. In an opaque folder, each listed path counts as a binary. */
export function cachedBy(zip: CachedZip, archive: Archive): Cached[] {
  const { listings } = coverageOf(archive);
  const found = new Map<string, Cached>();
  function add(path: string, entry: Entry, section: CacheSectionName, listing?: Listing): void {
    // A zip inside the zip stays packed in the cache.
    if (found.has(path) || entryAtOrAbove(archive, path, "zip")) return;
    found.set(path, { archive, path, cachePath: childPath(zip.folder, path), entry, listing, section });
  }

  for (const path of new Set([...archive.entries.keys(), ...listings.keys()])) {
    const own = archive.entries.get(path);
    const entry = own ?? entryAtOrAbove(archive, path, "opaque");
    if (!entry || (entry.kind === "binary" && isCopyOfLink(archive, entry))) continue;
    for (let folder = parentPath(path); folder !== ""; folder = parentPath(folder))
      if (folder.endsWith("xcframework")) add(folder, entry, "signedXcframeworks");
    const [listing] = LIST_PRECEDENCE.flatMap(
      (name) => listings.get(path)?.filter(({ list }) => list.name === name) ?? [],
    );
    if (entry.kind === "binary")
      add(path, entry, sectionFor(listing?.list.name ?? listFor(archive, entry), entry), listing);
    else if (listing && isUnseen(entry)) add(path, entry, sectionFor(listing.list.name, undefined), listing);
  }
  return [...found.values()];
}
