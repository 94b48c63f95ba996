// Reports a library that is listed for signing with entitlements.
import type { Archive } from "../../src/model/facts/archive.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { coverageOf, inArchive, isLibrary } from "../support/coverage.js";

const LIBRARY_NAME = /\.dylib$|(?:^|\/)([^/]+)\.framework\/(?:Versions\/[^/]+\/)?\1$/;

export const libraryWithEntitlements: Rule<Archive> = {
  id: "library-with-entitlements",
  severity: "warning",
  summary: "A dylib or bundle is in entitlements.txt.",
  page: `Entitlements belong to a process, so only those of its executable count. From macOS 15, \`codesign\` gives a
library none even when asked to, and a release check that expects them then fails.

\`\`\`diff
 shared_library("shapes") {
   metadata = {
-    entitlement_file_path = [ "libshapes.dylib" ]
+    without_entitlement_file_path = [ "libshapes.dylib" ]
   }
 }
\`\`\`

Move the entry to \`without_entitlements.txt\`. The zip must pack that list. The list's collector, the
\`generated_file\` that gathers metadata from its deps and writes the list, must depend on the target.`,

  *check(archive) {
    for (const [path, listings] of coverageOf(archive).listings) {
      const binary = archive.entries.get(path);
      const listing = listings.find(({ list, entry }) => list.name === "entitlements.txt" && !entry.maybe);
      // When only a zip's lists are known, a library is recognized by its name.
      const library = binary
        ? binary.kind === "binary" && isLibrary(binary)
        : archive.incomplete && LIBRARY_NAME.test(path);
      if (!listing || !library) continue;
      yield {
        ...inArchive(archive, path),
        message: `${path} is a library but is in entitlements.txt of ${archive.name}`,
        help: "move it to without_entitlements.txt: from macOS 15, codesign gives libraries no entitlements",
        marks: marks([listing.entry.at, "listed here"]),
      };
    }
  },
};
