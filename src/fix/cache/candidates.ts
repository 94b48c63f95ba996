// Proposes edits that make the framework's cache list and the signing lists agree, by changing the outdated one.
import {
  cacheEntriesOf,
  cachedBy,
  LIST_OF_SECTION,
  pathInZip,
} from "../../../rules/support/cache-contents.js";
import { agree, mismatchesOf, placeOf } from "../../../rules/support/cache-mismatches.js";
import type { Mismatch } from "../../../rules/support/cache-mismatches.js";
import { coverageOf, isDsym, isLibrary } from "../../../rules/support/coverage.js";
import type { Prediction } from "../../engine/predict/predict.js";
import type { Archive, Binary, Entry, ListName } from "../../model/facts/archive.js";
import type { CacheEntry, CacheFacts, CacheSectionName } from "../../model/facts/cache-list.js";
import type { Finding } from "../../model/reports/finding.js";
import { sameSpan } from "../../model/source.js";
import { listBinary } from "../candidates.js";
import { moveMetadata } from "../gn/metadata-keys.js";
import type { Candidate } from "../text/edit.js";
import { addElement, removeElement } from "./edits.js";

type MismatchOf<Kind> = Extract<Mismatch, { kind: Kind }>;

/** The facts about a change that show which of the lists it did not update. */
interface Change {
  /** The cache list as it was at the base. */
  readonly cacheList?: CacheFacts | undefined;
  /** The folders whose pins the change alters. */
  readonly rolled: readonly string[];
}

export function* cacheListCandidates(
  finding: Finding,
  facts: CacheFacts,
  prediction: Prediction,
  change: Change | undefined,
): Generator<Candidate> {
  const base = change?.cacheList;
  if (finding.rule !== "cache-list-mismatch") return;
  for (const mismatch of mismatchesOf(facts)) {
    const { builder, archive, path } = placeOf(mismatch);
    if (builder !== finding.builder || archive !== finding.archive || path !== finding.path) continue;
    switch (mismatch.kind) {
      case "absent":
        yield* addToCacheList(mismatch, facts, change);
        break;
      case "unsigned":
        yield* addToSigningList(mismatch, prediction);
        break;
      case "stale":
        yield* removeFromCacheList(mismatch, base);
        break;
      case "unpaired":
        if (mismatch.named[0] && mismatch.named.length === 1)
          yield* removeFromCacheList({ named: mismatch.named[0], zips: [] }, base);
        break;
      case "disagrees":
        yield* moveEntry(mismatch, facts, prediction, base);
    }
  }
}

function addition(facts: CacheFacts, name: CacheSectionName, path: string) {
  const section = facts.sections.find((it) => it.name === name);
  return section && addElement(section, path);
}

function* addToCacheList(
  { cached }: MismatchOf<"absent">,
  facts: CacheFacts,
  change: Change | undefined,
): Generator<Candidate> {
  const { cachePath, entry, listing } = cached;
  const earlier = change?.cacheList && cacheEntriesOf(change.cacheList).get(cachePath)?.section;
  // The roll may have removed the file, and then it is the signing list that is outdated.
  if (earlier && entry.kind !== "binary" && change?.rolled.includes(entry.source ?? "")) return;
  const section = earlier && listing && agree(earlier, listing.list.name) ? earlier : cached.section;
  const edits = addition(facts, section, cachePath);
  if (edits) yield { description: `add ${cachePath} to ${section} of the cache list`, edits };
}

/** Describes a binary that only the cache list names, in the form that `listBinary` takes. */
function unseenBinary(path: string, within: Entry, list: ListName): Binary {
  const { packedAt, addedAt } = within;
  const evidence = { list, reason: "the framework's cache list names it" };
  return { kind: "binary", path, type: "other", architectures: [], packedAt, addedAt, evidence };
}

function* addToSigningList(
  { zip, archive, opaque, named }: MismatchOf<"unsigned">,
  prediction: Prediction,
): Generator<Candidate> {
  const [only] = named;
  const list = only && named.length === 1 ? LIST_OF_SECTION[only.section] : undefined;
  if (!only || !list) return;
  const binary = unseenBinary(pathInZip(zip, only.path), opaque, list);
  yield* listBinary(archive, binary, [binary], prediction);
}

function* removeFromCacheList(
  { named, zips }: Pick<MismatchOf<"stale">, "named" | "zips">,
  base: CacheFacts | undefined,
): Generator<Candidate> {
  // A new entry or a signed path shows that the binary is wanted, so the zip is at fault and the entry stays.
  const isNew = base !== undefined && !cacheEntriesOf(base).has(named.path);
  const isSigned = zips.some((zip) =>
    zip.archives.some((it) => coverageOf(it).listings.has(pathInZip(zip, named.path))),
  );
  const edit = isNew || isSigned ? undefined : removeElement(named);
  if (edit) yield { description: `remove ${named.path} from the cache list`, edits: [edit] };
}

/** Returns which of the two lists is known to be right, or undefined when that is not known. */
function upToDateList({ cached, listing, named }: MismatchOf<"disagrees">, base: CacheFacts | undefined) {
  const earlier = base?.zips
    .flatMap((zip) => zip.archives.flatMap((archive) => cachedBy(zip, archive)))
    .find(({ cachePath }) => cachePath === named.path);
  const signingMoved = base !== undefined && earlier?.listing?.list.name !== listing.list.name;
  const cacheMoved = base !== undefined && cacheEntriesOf(base).get(named.path)?.section !== named.section;
  if (signingMoved !== cacheMoved) return signingMoved ? "signing" : "cache";
  // A library or a dSYM can have no entitlements, whatever the cache list says.
  const { entry } = cached;
  const takesNone = entry.kind === "binary" && (isLibrary(entry) || isDsym(entry));
  return takesNone && named.section === "binariesWithEntitlements" ? "signing" : undefined;
}

function* moveEntry(
  mismatch: MismatchOf<"disagrees">,
  facts: CacheFacts,
  prediction: Prediction,
  base: CacheFacts | undefined,
): Generator<Candidate> {
  const { cached, named } = mismatch;
  const upToDate = upToDateList(mismatch, base);
  if (upToDate === "cache") yield* moveInSigningLists(mismatch, cached.archive, named, prediction);
  if (upToDate !== "signing") return;
  const [removal, edits] = [removeElement(named), addition(facts, cached.section, named.path)];
  if (removal && edits)
    yield {
      description: `move ${named.path} to ${cached.section} of the cache list`,
      edits: [removal, ...edits],
    };
}

function* moveInSigningLists(
  { cached, listing }: MismatchOf<"disagrees">,
  archive: Archive,
  named: CacheEntry,
  prediction: Prediction,
): Generator<Candidate> {
  const list = LIST_OF_SECTION[named.section];
  const { at } = listing.entry;
  if (!list || !at) return;
  const unseen = unseenBinary(cached.path, cached.entry, list);
  const binary = cached.entry.kind === "binary" ? { ...cached.entry, evidence: unseen.evidence } : unseen;
  const metadata = binary.leaf?.metadata.find((it) => sameSpan(it.at, at));
  yield* moveMetadata(archive, binary, metadata);
  const removal = metadata ? undefined : removeElement({ at, isLiteral: true });
  for (const { description, edits } of removal ? listBinary(archive, binary, [binary], prediction) : []) {
    const moved = `take it out of ${listing.list.name}, and ${description}`;
    if (removal) yield { description: moved, edits: [removal, ...edits] };
  }
}
