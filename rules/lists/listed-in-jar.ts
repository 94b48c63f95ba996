// Reports a list entry inside a jar, which the signer never opens.
import type { Archive } from "../../src/model/facts/archive.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { coverageOf, inArchive } from "../support/coverage.js";
import { jarAround } from "../support/signer.js";

export const listedInJar: Rule<Archive> = {
  id: "listed-in-jar",
  severity: "warning",
  summary: "A file that is listed for signing lies inside a jar, where the signer does not look.",
  page: `The signer opens a zip inside the zip, but it skips a jar. An entry such as \`tools.jar/lib/libjni.dylib\`
therefore matches nothing, the signer reports no error, and the binary ships unsigned.

\`\`\`diff
 without_entitlements = [
-    'tools.jar/lib/libjni.dylib',
+    'lib/libjni.dylib',
 ]
\`\`\`

Pack the binary beside the jar, or in a plain zip. If it is meant to stay unsigned, list it in
\`unsigned_binaries.txt\`. This rule recognizes a jar by its name.`,

  *check(archive) {
    const { listings, stale } = coverageOf(archive);
    const staleEntries = new Set(stale.map(({ entry }) => entry.text));
    for (const [path, all] of listings) {
      const jar = jarAround(archive, path);
      const listing = all.find(({ list, entry }) => list.name !== "unsigned_binaries.txt" && !entry.maybe);
      if (jar === undefined || !listing || staleEntries.has(path)) continue;
      yield {
        ...inArchive(archive, path),
        message: `${path} is in ${listing.list.name} of ${archive.name} but stays unsigned, as the signer does not open the jar ${jar}`,
        help: "pack it outside the jar, or move the entry to unsigned_binaries.txt if it needs no signature",
        marks: marks(
          [listing.entry.at, "listed here"],
          [archive.entries.get(jar)?.packedAt, "the jar is packed here"],
        ),
      };
    }
  },
};
