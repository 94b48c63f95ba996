// Works out why a binary is in no list and what must change, for `unlisted-binary`, `explain` and `--fix`.
import { posix } from "node:path";
import { LIST_NAMES, STANDARD_KEYS } from "../../src/model/facts/archive.js";
import type {
  Archive,
  Binary,
  Collector,
  LeafMetadata,
  ListEntry,
  ListName,
  SigningList,
} from "../../src/model/facts/archive.js";
import { fileAndLine, sameSpan } from "../../src/model/source.js";
import { nearest } from "../../src/model/text.js";
import { coverageOf, isDsym } from "./coverage.js";
import { misnamedList, type MisnamedList } from "./misnamed-list.js";
import { nearMissesOf, type NearMiss } from "./near-miss.js";
import { jarAround } from "./signer.js";

export type Remedy =
  | { readonly kind: "correct-entry"; readonly miss: NearMiss }
  | {
      readonly kind: "reach-metadata";
      readonly list: SigningList;
      readonly collector: Collector;
      readonly metadata: LeafMetadata;
    }
  | {
      readonly kind: "add-metadata";
      readonly list: SigningList;
      readonly collector: Collector;
      readonly key: string;
      /** Metadata that names the binary under a key that this zip does not collect. */
      readonly miskeyed?: LeafMetadata | undefined;
      /** True when the key of `miskeyed` nearly matches `key`. */
      readonly isTypo?: boolean | undefined;
    }
  | {
      readonly kind: "keep-values";
      readonly list: SigningList;
      readonly collector: Collector;
      readonly entry: ListEntry;
    }
  | { readonly kind: "rename-list"; readonly misnamed: MisnamedList }
  | { readonly kind: "flush-list"; readonly list: SigningList }
  | { readonly kind: "extend-list"; readonly list: SigningList }
  | { readonly kind: "create-list"; readonly name: ListName };

const listsByFolder = new WeakMap<Archive, Map<string, Set<ListName>>>();

/** Returns the list that a binary belongs in. */
export function listFor(archive: Archive, binary: Binary): ListName {
  if (binary.evidence) return binary.evidence.list;
  if (jarAround(archive, binary.path)) return "unsigned_binaries.txt";
  // The Dart runtime loads a snapshot as a library, whatever its Mach-O type.
  if (/\.(snapshot|aot)$/.test(binary.path)) return "without_entitlements.txt";
  if (binary.type === "executable")
    return (
      (binary.leaf ? chosenList(archive, binary) : listOfSiblings(archive, binary)) ?? "entitlements.txt"
    );
  const hasUnsigned = archive.lists.some(({ name }) => name === "unsigned_binaries.txt");
  return isDsym(binary) && hasUnsigned ? "unsigned_binaries.txt" : "without_entitlements.txt";
}

/**
 * Returns the list that the source already chose for an executable, so that it does not get entitlements that it does
 * not need. The choice shows in a standard metadata key on the leaf, or in a zip's only list being empty while its
 * collector reaches the leaf.
 */
function chosenList({ lists }: Archive, { path, leaf }: Binary): ListName | undefined {
  const keys = leaf?.metadata.filter(({ value }) => value === path).map(({ key }) => key) ?? [];
  const [only] = lists;
  const isOnlyListForIt =
    lists.length === 1 && only?.entries.length === 0 && only.collector?.reached.has(leaf?.label ?? "");
  return (
    LIST_NAMES.find((name) => keys.includes(STANDARD_KEYS[name])) ?? (isOnlyListForIt ? only.name : undefined)
  );
}

/** Returns the list that names the other executables in a binary's folder, or undefined if several lists do. */
function listOfSiblings(archive: Archive, { path }: Binary): ListName | undefined {
  let folders = listsByFolder.get(archive);
  if (!folders) {
    listsByFolder.set(archive, (folders = new Map()));
    for (const [sibling, listings] of coverageOf(archive).listings) {
      const entry = archive.entries.get(sibling);
      if (entry?.kind !== "binary" || entry.type !== "executable") continue;
      const names = folders.get(posix.dirname(sibling)) ?? new Set();
      for (const { list } of listings) folders.set(posix.dirname(sibling), names.add(list.name));
    }
  }
  const [only, other] = folders.get(posix.dirname(path)) ?? [];
  return other ? undefined : only;
}

export function remedyFor(archive: Archive, binary: Binary): Remedy {
  const naming = binary.leaf?.metadata.filter(({ value }) => value === binary.path) ?? [];
  for (const list of archive.lists) {
    const { collector } = list;
    const metadata = naming.find(({ key }) => collector?.dataKeys.includes(key));
    if (!collector || !metadata) continue;
    const entry = collector.reached.has(metadata.target)
      ? list.entries.find(
          ({ text, at }) =>
            text.includes(binary.path) && (sameSpan(at, metadata.at) || !archive.entries.has(text)),
        )
      : undefined;
    return entry
      ? { kind: "keep-values", list, collector, entry }
      : { kind: "reach-metadata", list, collector, metadata };
  }
  const miss = nearMissesOf(archive).byBinary.get(binary.path);
  if (miss) return { kind: "correct-entry", miss };

  for (const list of archive.lists) {
    const { collector } = list;
    for (const miskeyed of naming) {
      const key = nearest(miskeyed.key, collector?.dataKeys ?? []);
      if (collector && key !== undefined)
        return { kind: "add-metadata", list, collector, key, miskeyed, isTypo: true };
    }
  }

  const name = listFor(archive, binary);
  const list = archive.lists.find((candidate) => candidate.name === name);
  const misnamed = misnamedList(archive);
  // A misnamed list may name the binary already, even when another list would suit the binary better.
  if (misnamed && (misnamed.meant === name || !list || /\.txt$/i.test(misnamed.entry.path)))
    return { kind: "rename-list", misnamed };
  const unflushed = list?.unflushed ? list : archive.lists.find((other) => other.unflushed);
  if (unflushed) return { kind: "flush-list", list: unflushed };
  if (!list) return { kind: "create-list", name };
  const key = list.collector?.dataKeys[0];
  if (!list.collector || key === undefined) return { kind: "extend-list", list };
  return { kind: "add-metadata", list, collector: list.collector, key, miskeyed: naming[0] };
}

/** Returns the text of the `cause` note, or undefined when there is no more to say than that the binary is unlisted. */
export function causeOf(remedy: Remedy, archive: Archive, binary: Binary): string | undefined {
  if (remedy.kind === "correct-entry") {
    const { entry, list, difference } = remedy.miss;
    return `${list.name} has "${entry.text}", a near miss: ${difference}`;
  }
  if (remedy.kind === "keep-values")
    return `its metadata is right, but the collector ${remedy.collector.label} writes it as ${JSON.stringify(remedy.entry.text)}`;
  if (remedy.kind === "rename-list")
    return `the zip has ${remedy.misnamed.entry.path}, which the signer does not read`;
  if (remedy.kind === "flush-list")
    return `${remedy.list.name} is packed while it is still open, before what was written to it is flushed`;
  if (binary.evidence) return binary.evidence.reason;
  if (remedy.kind === "reach-metadata") {
    const { metadata, collector } = remedy;
    return `${metadata.target} has metadata for it, but the collector ${collector.label} does not reach that target`;
  }
  if (!binary.leaf || archive.madeBy !== "gn" || remedy.kind === "extend-list") return undefined;
  const miskeyed = binary.leaf.metadata.find(({ value }) => value === binary.path);
  return miskeyed
    ? `${miskeyed.target} names it under the key ${miskeyed.key}, which no collector of this zip reads`
    : "no metadata on the leaf names it";
}

export function describeRemedy(remedy: Remedy, archive: Archive, binary: Binary): string {
  const quoted = JSON.stringify(binary.path);
  switch (remedy.kind) {
    case "correct-entry":
      return `change the entry to ${quoted}`;
    case "reach-metadata":
      return `add "${remedy.metadata.target}" to the deps of ${remedy.collector.label}`;
    case "add-metadata": {
      if (remedy.isTypo)
        return `make the keys agree: the leaf has ${remedy.miskeyed?.key}, and the collector reads ${remedy.key}`;
      const { leaf } = binary;
      const holder = leaf?.declaredAt ? leaf.label : `a target that ${remedy.collector.label} reaches`;
      const unreached = leaf?.declaredAt && !remedy.collector.reached.has(leaf.label);
      const dep = unreached ? `, and add that target to the deps of ${remedy.collector.label}` : "";
      return `add \`metadata = { ${remedy.key} = [ ${quoted} ] }\` to ${holder}${dep}`;
    }
    case "keep-values":
      return `make ${remedy.collector.label} write each value unchanged on a line of its own, with no \`rebase\` or \`output_conversion\``;
    case "rename-list":
      return `rename ${remedy.misnamed.entry.path} to ${remedy.misnamed.meant}`;
    case "flush-list":
      return `close ${remedy.list.name} before it is packed, as by ending its \`with\` block first`;
    case "extend-list": {
      const { name, declaredAt } = remedy.list;
      const source = declaredAt && archive.madeBy !== "input" ? ` (${fileAndLine(declaredAt)})` : "";
      return `add ${quoted} to ${name}${source}`;
    }
    case "create-list":
      return archive.madeBy === "gn"
        ? `write ${quoted} with a generated_file, and pack that file as ${remedy.name}`
        : `pack a file ${remedy.name} at the root of the zip, with the line ${quoted}`;
  }
}
