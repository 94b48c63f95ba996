// Finds a signing list whose name has a typo.
import { isListName, LIST_NAMES } from "../../src/model/facts/archive.js";
import type { Archive, Entry, ListName } from "../../src/model/facts/archive.js";
import { nearest } from "../../src/model/text.js";

export interface MisnamedList {
  readonly entry: Entry;
  readonly meant: ListName;
}

const found = new WeakMap<Archive, MisnamedList | undefined>();

/**
 * Returns a file at the zip's root, such as `Entitlements.txt`, whose name is close to that of a list that the zip
 * lacks.
 */
export function misnamedList(archive: Archive): MisnamedList | undefined {
  if (!found.has(archive)) found.set(archive, find(archive));
  return found.get(archive);
}

function find({ entries }: Archive): MisnamedList | undefined {
  for (const entry of entries.values()) {
    if (entry.kind !== "file" || entry.path.includes("/")) continue;
    const meant = nearest(entry.path, LIST_NAMES) ?? "";
    if (isListName(meant) && !entries.has(meant)) return { entry, meant };
  }
  return undefined;
}
