// Reports the differences between a real zip and its prediction or its expected lists.
import { binariesOf, LIST_NAMES } from "../../src/model/facts/archive.js";
import type { Archive, Binary, ListEntry, SigningList } from "../../src/model/facts/archive.js";
import type { DriftFacts } from "../../src/model/reports/audit.js";
import type { Problem, Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { coverageOf, entryAtOrAbove, inArchive } from "../support/coverage.js";

type Difference = Pick<Problem, "subject" | "message" | "marks"> & { readonly path: string };

export const archiveDrift: Rule<DriftFacts> = {
  id: "archive-drift",
  severity: "error",
  summary: "A real zip's binaries or lists differ from what the checkout predicts.",
  page: `\`lint\` checks what a checkout says its zips will hold. When a real zip holds something else, it was built
from another commit or with other arguments, or a step outside the build changed it, and the lint's result does not
apply to it.

The rule compares the paths of the binaries and the entries of each list. A signed zip is compared in the same way with
\`--lists\`, or with the lists that it still has.

Audit against the commit that built the zip:

\`\`\`diff
-git checkout main
+git checkout "$engine_commit"
 codesign-audit audit artifacts.zip --checkout .
\`\`\`

Contents that the checkout cannot predict do not count as drift. Below an opaque folder (one whose contents are unknown,
such as a prebuilt SDK), a signed zip must have exactly the binaries that the lists name.`,

  *check(facts) {
    const { archive, stage, expected } = facts;
    const differences = [
      binaryDifferences(facts),
      stage === "signed" ? absentListed(facts) : listDifferences(facts),
    ];
    const help =
      expected.archive.madeBy === "input"
        ? "check that the lists are those of this very build, and that nothing changed the zip after signing"
        : "check out the commit that built the zip, or find the step that changes the zip outside the build";
    for (const some of differences) {
      for (const { path, ...difference } of some) yield { ...inArchive(archive, path), ...difference, help };
    }
  },
};

/** Whether a path lies in an opaque entry. This applies to a real archive too, where a damaged entry is opaque. */
function isInOpaque(archive: Archive, path: string): boolean {
  return entryAtOrAbove(archive, path, "opaque") !== undefined;
}

function placeOf(binary: Binary): Problem["marks"] {
  return marks([binary.addedAt, "added here"], [binary.packedAt, "packed here"]);
}

function* binaryDifferences({ archive, stage, expected }: DriftFacts): Generator<Difference> {
  const { archive: model, source } = expected;
  const { listings } = coverageOf(model);
  const listsAreKnown = model.lists.length > 0 && !model.lists.some((list) => list.incomplete);
  // Before signing, `unlisted-binary` checks the binaries in an opaque folder.
  const mayHold = (path: string) =>
    (model.incomplete || isInOpaque(model, path)) &&
    (stage === "unsigned" || !listsAreKnown || listings.has(path));

  for (const { path } of binariesOf(archive)) {
    const expectedEntry = model.entries.get(path);
    if (expectedEntry?.kind === "binary" || mayHold(path)) continue;
    if (expectedEntry?.kind === "file" && expectedEntry.presumed && listings.has(path)) continue;
    const message = `${archive.name} has the binary ${path}, which is not expected by ${source}`;
    yield { path, message, marks: marks([model.declaredAt, "this zip does not pack it"]) };
  }
  for (const binary of binariesOf(model)) {
    const { path } = binary;
    if (archive.entries.get(path)?.kind === "binary" || binary.maybe || isInOpaque(archive, path)) continue;
    yield { path, message: lacks(archive, path, source), marks: placeOf(binary) };
  }
}

function lacks(archive: Archive, path: string, source: string): string {
  return `${archive.name} lacks the binary ${path}, which is expected by ${source}`;
}

/** Yields the missing binaries that are known only from a list. Before signing, `stale-entry` reports them. */
function* absentListed({ archive, expected }: DriftFacts): Generator<Difference> {
  const { archive: model, source } = expected;
  for (const [path, listings] of coverageOf(model).listings) {
    const entry = listings.find((listing) => !listing.entry.maybe)?.entry;
    const expectedEntry = model.entries.get(path);
    const isKnownByList =
      expectedEntry?.kind === "file"
        ? expectedEntry.presumed
        : isInOpaque(model, path) || (!expectedEntry && model.incomplete);
    if (!entry || !isKnownByList) continue;
    if (archive.entries.get(path)?.kind === "binary" || isInOpaque(archive, path)) continue;
    yield { path, message: lacks(archive, path, source), marks: marks([entry.at, "listed here"]) };
  }
}

/** Returns the entries of `list` that `other` lacks, each once. */
function entriesOnlyIn(list: SigningList | undefined, other: SigningList | undefined): ListEntry[] {
  const only = new Map(list?.entries.map((entry) => [entry.text, entry]));
  for (const { text } of other?.entries ?? []) only.delete(text);
  return [...only.values()].filter(({ text, maybe }) => !maybe && text.trim() !== "");
}

function* listDifferences({ archive, expected }: DriftFacts): Generator<Difference> {
  const { archive: model, source } = expected;
  for (const name of LIST_NAMES) {
    const [list, wanted] = [archive, model].map(({ lists }) => lists.find((it) => it.name === name));
    if (list?.incomplete) continue;
    for (const { text, at } of entriesOnlyIn(wanted, list)) {
      const message = `${name} of ${archive.name} lacks the entry ${text}, which is expected by ${source}`;
      yield { path: text, subject: name, message, marks: marks([at, "listed here"]) };
    }
    if (wanted ? wanted.incomplete : model.incomplete) continue;
    for (const { text, at } of entriesOnlyIn(list, wanted)) {
      const message = `${name} of ${archive.name} has the entry ${text}, which is not expected by ${source}`;
      const places = marks([wanted?.declaredAt, "this list does not have it"], [at, "listed here"]);
      yield { path: text, subject: name, message, marks: places };
    }
  }
}
