// Reports a list entry that names no binary.
import type { Archive, Entry } from "../../src/model/facts/archive.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { coverageOf, inArchive } from "../support/coverage.js";
import { nearMissesOf } from "../support/near-miss.js";

export const staleEntry: Rule<Archive> = {
  id: "stale-entry",
  severity: "error",
  summary: "A list entry names nothing, a link, or a file that is not Mach-O.",
  page: `The signer never notices an entry that matches no binary. Such an entry is a typo, which leaves the intended
binary unlisted, or it is left over from a binary that was moved or removed.

\`\`\`diff
 without_entitlements = [
-    'Kit.xcframework/ios-arm64_x84_64-simulator/Kit.framework/Kit',
+    'Kit.xcframework/ios-arm64_x86_64-simulator/Kit.framework/Kit',
 ]
\`\`\`

The finding names the binary that the entry nearly matches and how they differ: spelling, case, Unicode form,
spaces, a lost \`inner.zip/\` prefix, a path through a link, or a rename. \`lint --fix\` corrects such a near miss. Remove
any other stale entry.

An entry below an opaque folder, such as a prebuilt SDK that is not on disk, is not checked. Supply the folder with
\`--mount\` to check it.`,

  *check(archive) {
    for (const { list, entry } of coverageOf(archive).stale) {
      const named = archive.entries.get(entry.text);
      if (entry.maybe || (archive.incomplete && !named)) continue;
      const miss = nearMissesOf(archive).byEntry.get(entry.text);
      yield {
        ...inArchive(archive, entry.text),
        message: `${list.name} of ${archive.name} lists ${entry.text}, which ${whatItIs(named)}`,
        help: miss
          ? `did you mean ${JSON.stringify(miss.binary.path)}?`
          : "remove the entry, or pack the binary that it names",
        marks: marks([entry.at ?? list.declaredAt, "listed here"]),
        notes: miss ? [`near miss: ${miss.difference}`] : [],
      };
    }
  },
};

function whatItIs(entry: Entry | undefined): string {
  if (!entry) return "is not a file in the zip";
  return entry.kind === "link" ? "is a link" : "is not a Mach-O file";
}
