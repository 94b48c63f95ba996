// Reports an entry that is written twice into one signing list.
import type { Archive } from "../../src/model/facts/archive.js";
import type { Rule } from "../../src/model/rule.js";
import { marks, sameSpan } from "../../src/model/source.js";
import { coverageOf, inArchive } from "../support/coverage.js";

export const duplicateEntry: Rule<Archive> = {
  id: "duplicate-entry",
  severity: "warning",
  summary: "Two places in the source write the same entry into one list.",
  page: `A repeated entry does the signer no harm. It is often a copied line that was meant to name another binary, and
whoever removes one copy later leaves the other behind.

\`\`\`diff
 contents = [
   "sdk/bin/run",
-  "sdk/bin/run",
+  "sdk/bin/compile",
 ]
\`\`\`

In GN, a list is written by a collector: a \`generated_file\` that gathers metadata from its deps. When a collector
reaches one target through two toolchains, it writes that target's entry twice. Both copies come from one place, so they
are not reported.

A real zip does not show where its lines came from, so \`audit\` reports a repeated line as a note.`,

  *check(archive) {
    for (const [path, listings] of coverageOf(archive).listings) {
      if (listings.length < 2) continue;
      for (const list of archive.lists) {
        const [first, ...rest] = listings.filter((it) => it.list === list && !it.entry.maybe);
        const again = first && rest.find(({ entry }) => !sameSpan(entry.at, first.entry.at));
        if (!again) continue;
        yield {
          ...inArchive(archive, path),
          subject: list.name,
          severity: again.entry.at?.file === list.file ? "note" : undefined,
          message: `${path} is more than once in ${list.name} of ${archive.name}`,
          help: "remove the repeat, or correct it if it was meant to name another binary",
          marks: marks([again.entry.at, "listed again here"], [first.entry.at, "first listed here"]),
        };
      }
    }
  },
};
