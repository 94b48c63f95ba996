// Lists the binaries that a change adds, removes or moves to another signing list.
import type { Archive, ListName } from "../../model/facts/archive.js";
import type { BinaryChange } from "../../model/reports/lint.js";
import { reportArchive } from "../../model/reports/report.js";
import { compareText } from "../../model/text.js";
import type { BaseResult } from "./base.js";
import type { LintResult } from "./run-rules.js";

export function changesSince(before: BaseResult, { prediction }: LintResult): BinaryChange[] {
  const [old, current] = [binariesByZip(before.archives), binariesByZip(prediction.archives)];
  const changes: BinaryChange[] = [];
  for (const [key, { archive, builder }] of new Map([...old, ...current])) {
    const [was, is] = [old.get(key)?.binaries, current.get(key)?.binaries];
    // A zip that could not be predicted on one side is not known to be added or removed.
    if ((!was && !before.isComplete) || (!is && prediction.published === undefined)) continue;
    for (const path of new Set([...(was?.keys() ?? []), ...(is?.keys() ?? [])])) {
      const [from, to] = [was?.get(path), is?.get(path)];
      const change = !was?.has(path) ? "added" : !is?.has(path) ? "removed" : "moved";
      if (change !== "moved" || from !== to) changes.push({ archive, builder, path, change, from, to });
    }
  }
  return changes.sort((a, b) => compareText(a.archive, b.archive) || compareText(a.path, b.path));
}

/** Returns each zip's binaries with their lists. Inside an opaque folder, each listed path counts as a binary. */
function binariesByZip(archives: readonly Archive[]) {
  const zips = new Map<
    string,
    { archive: string; builder?: string; binaries: Map<string, ListName | undefined> }
  >();
  for (const { name, builder, binaryDetails, opaque, lists } of archives.map(reportArchive)) {
    const key = JSON.stringify([name, builder]);
    const binaries = zips.get(key)?.binaries ?? new Map<string, ListName | undefined>();
    for (const [list, entries] of Object.entries(lists) as [ListName, string[]][]) {
      for (const path of entries)
        if (opaque.some((it) => `${path}/`.startsWith(`${it}/`))) binaries.set(path, list);
    }
    for (const { path, list } of binaryDetails) binaries.set(path, list);
    zips.set(key, { archive: name, builder, binaries });
  }
  return zips;
}
