// Reports the differences between the framework's cache list and the predicted zips.
import { HOST_CPUS } from "../../src/model/facts/cache-list.js";
import type { CacheEntry, CacheFacts } from "../../src/model/facts/cache-list.js";
import type { Problem, Rule } from "../../src/model/rule.js";
import { fileAndLine, marks } from "../../src/model/source.js";
import { count, nearest } from "../../src/model/text.js";
import { cachedBy, LIST_OF_SECTION, pathInZip } from "../support/cache-contents.js";
import { mismatchesOf, placeOf } from "../support/cache-mismatches.js";
import type { Mismatch } from "../support/cache-mismatches.js";

type Wording = Pick<Problem, "message" | "help" | "marks" | "severity">;
type Of<Kind> = Extract<Mismatch, { kind: Kind }>;

export const cacheListMismatch: Rule<CacheFacts> = {
  id: "cache-list-mismatch",
  severity: "error",
  summary: "The framework's cache list and the predicted zips disagree.",
  page: `\`dev/bots/suite_runners/run_verify_binaries_codesigned_tests.dart\` names every Mach-O file that the flutter
tool puts below \`bin/cache\`. Its test runs on a Mac once the zips are built, and checks signatures only on a release.
This rule compares the list with the zips now, for an Intel and an Apple silicon host. The pairs in
\`flutter_cache.dart\` say where each zip is unpacked. A checkout without the list is not checked.

| Mismatch | \`lint --fix\` |
|---|---|
| A zip holds a binary or an xcframework that the cache list lacks | Adds it to the cache list |
| The cache list names a binary in a folder with unknown contents, such as a prebuilt SDK, and no signing list does | Adds it to the signing list |
| No zip holds the file that an entry names | Removes it, unless a signing list names it too or, under \`--base\`, the change adds it |
| An entry of \`binariesWithEntitlements\` is not in \`entitlements.txt\`, or a signed entry is in \`unsigned_binaries.txt\` | Under \`--base\`, moves it on the side that the change did not edit |

For example, the cache list gains \`'dart-sdk/bin/dartvm'\`, which shows that the prebuilt SDK holds it:

\`\`\`diff
 contents = [
   "dart-sdk/bin/dart",
+  "dart-sdk/bin/dartvm",
 ]
\`\`\`

\`binariesWithoutEntitlements\` asks only for a signature, so its binaries may be in either signing list. The
framework's test checks nothing about an entry of \`unsignedBinaries\`, so one that is stale, or is signed after all, is
a warning.`,

  *check(facts) {
    for (const mismatch of mismatchesOf(facts))
      yield { ...placeOf(mismatch), subject: mismatch.kind, ...wordingOf(mismatch, facts) };
  },
};

function wordingOf(mismatch: Mismatch, facts: CacheFacts): Wording {
  switch (mismatch.kind) {
    case "absent":
      return absent(mismatch, facts);
    case "disagrees":
      return disagrees(mismatch);
    case "unsigned":
      return unsigned(mismatch);
    case "unpublished":
      return withoutZip(
        mismatch.named,
        `no builder publishes ${mismatch.zip.name} from a Mac`,
        `publish ${mismatch.zip.name}, or take it out of the flutter tool's downloads and its files out of the cache list`,
      );
    case "unpaired":
      return withoutZip(
        mismatch.named,
        `the flutter tool unpacks no zip into ${mismatch.folder}`,
        "pair that folder with a zip in flutter_cache.dart, or take its files out of the cache list",
      );
    case "stale":
      return stale(mismatch);
  }
}

function absent({ cached }: Of<"absent">, { sections, file }: CacheFacts): Wording {
  const { archive, path, cachePath, entry, listing, section } = cached;
  const declaredAt = sections.find(({ name }) => name === section)?.declaredAt ?? { file, start: 0, end: 0 };
  const isSeen = entry.kind === "binary" || !listing;
  const where = isSeen ? archive.name : `${listing.list.name} of ${archive.name}`;
  const otherwise = isSeen ? "" : `, or take it out of ${listing.list.name} if the zip no longer holds it`;
  return {
    message: `${path} is in ${where} but not in the framework's cache list`,
    help: `add '${cachePath}' to ${section}${otherwise}`,
    marks: marks(
      [declaredAt, "this list lacks it"],
      isSeen ? [entry.addedAt ?? entry.packedAt, "packed here"] : [listing.entry.at, "listed here"],
    ),
  };
}

function disagrees({ cached: { archive, path, section }, listing, named }: Of<"disagrees">): Wording {
  return {
    severity: named.section === "unsignedBinaries" ? "warning" : undefined,
    message: `${path} is in ${listing.list.name} of ${archive.name}, but the framework's cache list has it in ${named.section}`,
    help: `move it to ${section} in the cache list, or to ${LIST_OF_SECTION[named.section] ?? "a signing list"} in the zip`,
    marks: marks([named.at, `in ${named.section}`], [listing.entry.at, `in ${listing.list.name}`]),
  };
}

function unsigned({ zip, archive, opaque, named }: Of<"unsigned">): Wording {
  const [first] = named;
  const path = pathInZip(zip, first?.path ?? "");
  const name = (first && LIST_OF_SECTION[first.section]) ?? "entitlements.txt";
  const list = archive.lists.find((it) => it.name === name);
  const others = named.length > 1 ? ` and ${count(named.length - 1, "more binary", "more binaries")}` : "";
  const where = list?.declaredAt ? ` (${fileAndLine(list.declaredAt)})` : "";
  return {
    message: `the framework's cache list names ${path}${others}, but no signing list of ${archive.name} does`,
    help: `add ${JSON.stringify(path)}${others} to ${name}${where}, or correct the cache list if ${opaque.path} holds no such file`,
    marks: marks(
      list ? [list.declaredAt, `${name} lacks it`] : [archive.declaredAt, `this zip has no ${name}`],
      [first?.at, "the cache list names it"],
    ),
  };
}

/** Words one finding for several entries that have the same cause. `why` is a clause that follows "but". */
function withoutZip(named: readonly CacheEntry[], why: string, help: string): Wording {
  const [first] = named;
  const others = named.length > 1 ? ` and ${count(named.length - 1, "more file")}` : "";
  return {
    severity: named.every(({ section }) => section === "unsignedBinaries") ? "warning" : undefined,
    message: `the framework's cache list names ${first?.path}${others}, but ${why}`,
    help,
    marks: marks([first?.at, "no zip holds it"]),
  };
}

function stale({ named, hosts, zips }: Of<"stale">): Wording {
  const given = zips.flatMap((zip) => zip.archives.flatMap((archive) => cachedBy(zip, archive)));
  const meant = nearest(
    named.path,
    given.map(({ cachePath }) => cachePath),
  );
  const names = [...new Set(zips.map(({ name }) => name))];
  const onHost = hosts.length < HOST_CPUS.length ? ` on an ${hosts.join()} host` : "";
  const otherwise = `pack it in ${names.join(" or ")}`;
  // Two real paths may differ only in a CPU or a build mode, so a path that the list already has is not suggested.
  const isTypo = meant !== undefined && !named.at.file.text.includes(meant);
  return {
    severity: named.section === "unsignedBinaries" ? "warning" : undefined,
    message: `the framework's cache list names ${named.path}, which no zip holds${onHost}`,
    help: isTypo ? `did you mean '${meant}'?` : onHost ? otherwise : `remove the entry, or ${otherwise}`,
    marks: marks([named.at, `in ${named.section}`]),
  };
}
