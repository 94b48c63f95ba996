// Reports a framework's binary that is listed as unsigned, although the signer will sign it.
import type { Archive } from "../../src/model/facts/archive.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { coverageOf, inArchive } from "../support/coverage.js";
import { frameworkOfBinary, jarAround } from "../support/signer.js";

export const unsignedFrameworkBinary: Rule<Archive> = {
  id: "unsigned-framework-binary",
  severity: "warning",
  summary: "A framework's binary is in unsigned_binaries.txt, but the signer signs it anyway.",
  page: `The signer runs \`codesign\` on every \`.framework\` folder, whichever list its binary is in. Signing a
framework signs its main binary, so the entry in \`unsigned_binaries.txt\` does not keep that binary unsigned.

\`\`\`diff
-unsigned_binaries = ['Kit.xcframework/ios-arm64/Kit.framework/Kit']
+without_entitlements = ['Kit.xcframework/ios-arm64/Kit.framework/Kit']
\`\`\`

Move the entry to \`without_entitlements.txt\`, which says what really happens. A dSYM is not affected, and neither is a
framework whose files lie at the root of an inner zip.`,

  *check(archive) {
    const { listings, stale } = coverageOf(archive);
    const staleEntries = new Set(stale.map(({ entry }) => entry.text));
    for (const [path, all] of listings) {
      const listing = all.find(({ list, entry }) => list.name === "unsigned_binaries.txt" && !entry.maybe);
      const framework = listing && frameworkOfBinary(path);
      if (!listing || framework === undefined || jarAround(archive, path) !== undefined) continue;
      // `stale-entry` and `conflicting-entry` report these entries.
      if (staleEntries.has(path) || all.some(({ list }) => list !== listing.list)) continue;
      yield {
        ...inArchive(archive, path),
        message: `${path} is in unsigned_binaries.txt of ${archive.name} but is signed anyway, as the signer signs all of ${framework}`,
        help: "move it to without_entitlements.txt",
        marks: marks([listing.entry.at, "listed here"]),
      };
    }
  },
};
