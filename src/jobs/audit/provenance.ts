// Adds the checkout's source locations to a real archive, so that its findings point at the lines to change.
import { coverageOf, entryAtOrAbove } from "../../../rules/support/coverage.js";
import type { Archive, Entry, ListEntry, SigningList } from "../../model/facts/archive.js";

function traceEntry(entry: Entry, predicted: Archive): Entry {
  const match = predicted.entries.get(entry.path) ?? entryAtOrAbove(predicted, entry.path, "opaque");
  if (!match) return entry;
  const traced = { ...entry, packedAt: match.packedAt, addedAt: match.addedAt };
  // If the checkout does list the binary, the leaf's metadata is right, and the finding must not point at it.
  const isAtFault = match.kind === "binary" && !coverageOf(predicted).listings.has(entry.path);
  return traced.kind === "binary" && isAtFault ? { ...traced, leaf: match.leaf } : traced;
}

function traceList(list: SigningList, predicted: Archive): SigningList {
  const match = predicted.lists.find(({ name }) => name === list.name);
  if (!match) return list;
  const matchesByText = new Map<string, ListEntry[]>();
  for (const entry of match.entries) {
    const matches = matchesByText.get(entry.text);
    if (matches) matches.push(entry);
    else matchesByText.set(entry.text, [entry]);
  }
  const seen = new Map<string, number>();
  const entries = list.entries.map((entry) => {
    // The nth copy of a line is matched with the nth place in the source that writes that line.
    const earlier = seen.get(entry.text) ?? 0;
    seen.set(entry.text, earlier + 1);
    const matches = matchesByText.get(entry.text);
    const source = matches?.[earlier] ?? matches?.[0];
    return source?.at ? { ...entry, at: source.at, concatenated: source.concatenated } : entry;
  });
  const hasDrifted = match.entries.some(({ text, maybe }) => !maybe && !seen.has(text));
  return {
    ...list,
    entries,
    declaredAt: match.declaredAt,
    collector: hasDrifted ? undefined : match.collector,
  };
}

/** Returns the real archive with the source locations of the predicted zip on its entries and lists. */
export function withProvenance<A extends Archive>(archive: A, predicted: Archive): A {
  return {
    ...archive,
    builder: predicted.builder,
    madeBy: predicted.madeBy,
    declaredAt: predicted.declaredAt,
    entries: new Map(Array.from(archive.entries, ([path, entry]) => [path, traceEntry(entry, predicted)])),
    lists: archive.lists.map((list) => traceList(list, predicted)),
  };
}
