// Compares a predicted zip's signing lists with its binaries.
import type { ZipNode } from "./file-nodes.js";
import { toArchive } from "./to-archive.js";

/** Returns the paths of the binaries in a zip, and the entries of each of its signing lists. */
export function binariesAndLists(zip: ZipNode): { binaries: Set<string>; listed: string[][] } {
  const { entries, lists } = toArchive(zip, { name: "", madeBy: "generator" });
  const binaries = new Set(
    [...entries.values()].filter(({ kind }) => kind === "binary").map(({ path }) => path),
  );
  return { binaries, listed: lists.map((list) => list.entries.map(({ text }) => text)) };
}

/** Returns whether the rules will find an error in the zip's lists. */
export function hasListFault(zip: ZipNode): boolean {
  const { binaries, listed } = binariesAndLists(zip);
  const names = listed.flatMap((list) => [...new Set(list)]);
  const agree =
    names.length === binaries.size &&
    new Set(names).size === names.length &&
    names.every((name) => binaries.has(name));
  return listed.length > 0 && !agree;
}
