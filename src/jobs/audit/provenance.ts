import { coverageOf, entryAtOrAbove } from "../../../rules/support/coverage.js";
import type { Archive, Entry, ListEntry, SigningList } from "../../model/facts/archive.js";

function traceEntry(entry: Entry, predicted: Archive): Entry {
  const twin = predicted.entries.get(entry.path) ?? entryAtOrAbove(predicted, entry.path, "opaque");
  if (!twin) return entry;
  const traced = { ...entry, packedAt: twin.packedAt, addedAt: twin.addedAt };
  // Where the checkout does list the binary, its metadata is not what must change.
  const isAtFault = twin.kind === "binary" && !coverageOf(predicted).listings.has(entry.path);
  return traced.kind === "binary" && isAtFault ? { ...traced, leaf: twin.leaf } : traced;
}

function traceList(list: SigningList, predicted: Archive): SigningList {
  const twin = predicted.lists.find(({ name }) => name === list.name);
  if (!twin) return list;
  const twinsByText = new Map<string, ListEntry[]>();
  for (const entry of twin.entries) {
    const twins = twinsByText.get(entry.text);
    if (twins) twins.push(entry);
    else twinsByText.set(entry.text, [entry]);
  }
  const seen = new Map<string, number>();
  const entries = list.entries.map((entry) => {
    // The second copy of a line comes from the second place that writes it.
    const earlier = seen.get(entry.text) ?? 0;
    seen.set(entry.text, earlier + 1);
    const twins = twinsByText.get(entry.text);
    const source = twins?.[earlier] ?? twins?.[0];
    return source?.at ? { ...entry, at: source.at, glued: source.glued } : entry;
  });
  const hasDrifted = twin.entries.some(({ text, maybe }) => !maybe && !seen.has(text));
  return {
    ...list,
    entries,
    declaredAt: twin.declaredAt,
    collector: hasDrifted ? undefined : twin.collector,
  };
}

/** A real archive with the lines of the checkout that gave each part of it, so that findings point at those. */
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
