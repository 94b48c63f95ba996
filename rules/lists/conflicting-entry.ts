// Reports a path that is in more than one signing list.
import type { Archive } from "../../src/model/facts/archive.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { coverageOf, inArchive } from "../support/coverage.js";

export const conflictingEntry: Rule<Archive> = {
  id: "conflicting-entry",
  severity: "error",
  summary: "A path is in two signing lists.",
  page: `The three lists ask for different things, and the signer resolves a conflict without a warning.
\`unsigned_binaries.txt\` wins over the other two, so the binary ships unsigned.

\`\`\`diff
 metadata = {
-  entitlement_file_path = [ "libshapes.dylib" ]
   without_entitlement_file_path = [ "libshapes.dylib" ]
 }
\`\`\`

Keep the path in one list.`,

  *check(archive) {
    for (const [path, listings] of coverageOf(archive).listings) {
      const certain = new Map(
        listings.filter(({ entry }) => !entry.maybe).map((it) => [it.list.name, it.entry]),
      );
      if (certain.size < 2) continue;
      const outcome = certain.has("unsigned_binaries.txt")
        ? ": as it stands, the signer leaves it unsigned"
        : "";
      yield {
        ...inArchive(archive, path),
        message: `${path} is in ${[...certain.keys()].join(" and ")} of ${archive.name}`,
        help: `keep it in one list${outcome}`,
        marks: [...certain].flatMap(([name, entry]) => marks([entry.at, `listed in ${name}`])),
      };
    }
  },
};
