// Works out what an archive should hold, from its signing lists or from a copy made before signing.
import { InputError } from "../../model/errors.js";
import { binariesOf } from "../../model/facts/archive.js";
import type { Archive, Entry } from "../../model/facts/archive.js";
import type { Expectation } from "../../model/reports/audit.js";
import type { JobOptions } from "../shared/options.js";
import { someOf } from "../shared/signature-report.js";
import { readArchive, withArchiveInput } from "./read-archive.js";

/** Returns the expectation that every list entry is a binary, and that the archive has no other binary. */
export function expectedByLists(archive: Archive, source: string): Expectation {
  const entries = new Map<string, Entry>();
  for (const { text: path, at } of archive.lists.flatMap((list) => list.entries)) {
    if (path.trim() === "") continue;
    entries.set(path, { kind: "binary", path, type: "other", architectures: [], addedAt: at });
  }
  const incomplete = archive.lists.find((list) => list.incomplete)?.incomplete;
  return {
    archive: { name: archive.name, madeBy: "input", lists: archive.lists, entries, incomplete },
    source,
  };
}

/**
 * Reads the expectation from an archive as it was before signing, or from a zip or folder that holds only its lists.
 */
export function readExpectation(given: string, { onProgress }: JobOptions): Promise<Expectation> {
  return withArchiveInput(given, { onProgress }, async ({ tree, location }) => {
    const { archive } = await readArchive(tree, location, { quick: true, stage: "unsigned", onProgress });
    const damaged = archive.lists.find((list) => list.incomplete);
    if (damaged) throw new InputError(`cannot read ${location}: ${damaged.name} is corrupt`);
    if (archive.lists.length === 0) {
      throw new InputError(
        `${location} has no signing list at its root: give the archive as it was before signing`,
      );
    }
    return binariesOf(archive).length > 0
      ? { archive, source: location }
      : expectedByLists(archive, location);
  });
}

/**
 * Returns an assumption when binaries have other architectures than expected. That is not drift, because architectures
 * do not affect signing, but it suggests that the archive was matched with the wrong zip.
 */
export function architectureAssumptions(archive: Archive, { archive: model, source }: Expectation): string[] {
  const others = binariesOf(model).flatMap((binary) => {
    const found = archive.entries.get(binary.path);
    if (found?.kind !== "binary") return [];
    const [has, wanted] = [found, binary].map(({ architectures }) => architectures.toSorted().join(" "));
    return has && wanted && has !== wanted ? `${binary.path} (${has}, not ${wanted})` : [];
  });
  return others.length > 0
    ? [
        `${archive.name} is the zip that is expected by ${source}, despite the architectures of ${someOf(others)}`,
      ]
    : [];
}
