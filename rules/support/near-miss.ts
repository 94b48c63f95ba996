// Pairs each stale entry with the binary that it was meant to name.
import { posix } from "node:path";
import { binariesOf } from "../../src/model/facts/archive.js";
import type { Archive, Binary, LeafMetadata } from "../../src/model/facts/archive.js";
import { sameSpan } from "../../src/model/source.js";
import { editDistance } from "../../src/model/text.js";
import { coverageOf, entryAtOrAbove, type Listing } from "./coverage.js";

export interface NearMiss extends Listing {
  readonly binary: Binary;
  /** A clause that says how the entry and the path differ. */
  readonly difference: string;
}

export interface NearMisses {
  readonly byEntry: ReadonlyMap<string, NearMiss>;
  readonly byBinary: ReadonlyMap<string, NearMiss>;
}

/**
 * Comparing spellings takes quadratic time, so it is skipped past this limit. So many differences are not typos anyway.
 */
const MAX_PAIRS_COMPARED = 50_000;
const MAX_LINKS_FOLLOWED = 8;
const MIN_SHARED_START = 8;

/** A lower `cost` is a closer match. */
interface Similarity {
  readonly cost: number;
  readonly difference: string;
}

/** The ways in which one path can be written differently. Each normalization is applied after the ones before it. */
const FORMS: readonly (readonly [normalize: (path: string) => string, difference: string])[] = [
  [(path) => path.trim(), "the entry has spaces around it"],
  [(path) => path.replaceAll("\\", "/"), "the entry has backslashes"],
  [(path) => posix.normalize(path).replace(/^\/|\/$/g, ""), "the entry is not a plain relative path"],
  [(path) => path.normalize("NFC"), "they differ in Unicode form (composed and decomposed letters)"],
  [(path) => path.toLowerCase(), "they differ in case"],
];

const known = new WeakMap<Archive, NearMisses>();

export function nearMissesOf(archive: Archive): NearMisses {
  let misses = known.get(archive);
  if (!misses) known.set(archive, (misses = pairUp(archive)));
  return misses;
}

function pairUp(archive: Archive): NearMisses {
  const { stale, unlisted } = coverageOf(archive);
  const byEntry = new Map<string, NearMiss>();
  const byBinary = new Map<string, NearMiss>();
  const pair = (listing: Listing, binary: Binary, difference: string) => {
    const miss = { ...listing, binary, difference };
    byEntry.set(listing.entry.text, miss);
    if (!byBinary.has(binary.path)) byBinary.set(binary.path, miss);
  };
  if (stale.length === 0) return { byEntry, byBinary };

  const byForm = new Map<string, Binary | undefined>();
  for (const { entry } of stale) byForm.set(plainForm(entry.text), undefined);
  for (const binary of binariesOf(archive)) {
    const form = plainForm(binary.path);
    if (byForm.has(form)) byForm.set(form, binary);
  }
  for (const listing of stale) {
    const { text } = listing.entry;
    const linked = binaryBehindLinks(archive, text);
    const alike = byForm.get(plainForm(text));
    if (linked) pair(listing, linked, "the entry goes through a link, and the signer skips links");
    else if (alike) pair(listing, alike, formDifference(text, alike.path));
  }

  if (stale.length * unlisted.length > MAX_PAIRS_COMPARED) return { byEntry, byBinary };
  const candidates = stale.flatMap((listing) =>
    unlisted.flatMap((binary) => {
      const similarity = compare(listing.entry.text, binary.path) ?? renamed(archive, listing, binary);
      return similarity ? [{ listing, binary, ...similarity }] : [];
    }),
  );
  for (const { listing, binary, difference } of candidates.sort((a, b) => a.cost - b.cost)) {
    if (!byEntry.has(listing.entry.text) && !byBinary.has(binary.path)) pair(listing, binary, difference);
  }
  return { byEntry, byBinary };
}

function plainForm(path: string): string {
  return FORMS.reduce((form, [normalize]) => normalize(form), path);
}

function formDifference(text: string, path: string): string {
  let [a, b] = [text, path];
  for (const [normalize, difference] of FORMS) {
    [a, b] = [normalize(a), normalize(b)];
    if (a === b) return difference;
  }
  return "they are spelled differently";
}

function binaryBehindLinks(archive: Archive, text: string): Binary | undefined {
  let path = text;
  for (let step = 0; step < MAX_LINKS_FOLLOWED; step++) {
    const link = entryAtOrAbove(archive, path, "link");
    if (link?.kind !== "link") break;
    path = posix.join(posix.dirname(link.path), link.target, path.slice(link.path.length));
  }
  const entry = archive.entries.get(path);
  return entry?.kind === "binary" ? entry : undefined;
}

function compare(text: string, path: string): Similarity | undefined {
  if (path.endsWith(`/${text}`)) {
    return { cost: 0, difference: `the entry lacks the prefix ${path.slice(0, -text.length)}` };
  }
  if (text.endsWith(`/${path}`)) {
    return { cost: 0, difference: `the entry has the extra prefix ${text.slice(0, -path.length)}` };
  }
  const limit = Math.min(3, Math.max(1, Math.floor(path.length / 4)));
  const distance = editDistance(text, path, limit);
  if (distance <= limit) return { cost: distance, difference: "they are spelled differently" };
  if (posix.basename(text) === posix.basename(path)) {
    return { cost: 4 + unsharedNames(text, path), difference: "their folders differ" };
  }
  if (bareName(text) === bareName(path)) {
    return { cost: 4, difference: "they differ in the lib prefix or the extension" };
  }
  return undefined;
}

/** Returns a match when the binary may have been renamed without its list entry. */
function renamed({ madeBy }: Archive, { entry }: Listing, { path, leaf }: Binary): Similarity | undefined {
  const isOnLeaf = ({ target, at }: LeafMetadata) => target === leaf?.label && sameSpan(at, entry.at);
  if (leaf?.metadata.some(isOnLeaf))
    return {
      cost: 5,
      difference: `${leaf.label} declares the entry, but its file is packed under another name`,
    };
  // In GN the entry belongs to another target, and a fix must not change it to name this binary.
  if (madeBy === "gn" || posix.dirname(path) !== posix.dirname(entry.text)) return undefined;
  const start = posix.basename(path).slice(0, MIN_SHARED_START);
  return start.length === MIN_SHARED_START && posix.basename(entry.text).startsWith(start)
    ? { cost: 6, difference: "their names begin alike, as after a rename" }
    : undefined;
}

function unsharedNames(a: string, b: string): number {
  const [namesOfA, namesOfB] = [new Set(a.split("/")), new Set(b.split("/"))];
  return 2 * new Set([...namesOfA, ...namesOfB]).size - namesOfA.size - namesOfB.size;
}

function bareName(path: string): string {
  return path.replace(/(^|\/)lib([^/]+)$/, "$1$2").replace(/\.(dylib|so|dll|exe)$/, "");
}
