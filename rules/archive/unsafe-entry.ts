// Reports the entries of a real archive that do not unpack as they are listed.
import type { Archive } from "../../src/model/facts/archive.js";
import type { Contents, UnsafeEntry } from "../../src/model/facts/contents.js";
import type { Rule } from "../../src/model/rule.js";
import { inArchive } from "../support/coverage.js";

export const unsafeEntry: Rule<Archive & Contents> = {
  id: "unsafe-entry",
  severity: "error",
  summary: "A name is absolute, has .., is repeated or collides on a Mac, or a link leads outside.",
  page: `The signer unpacks a zip on a Mac, and so does every user. These entries do not unpack as they are listed, so
what is signed or run is not what was audited:

- a name that is absolute or has \`..\` in it
- one name twice, or a name below a file or link
- two names that differ only in case or Unicode form, which a Mac treats as the same name
- a link that leads out of the archive, or back to itself

\`\`\`diff
-ln -s "$out/Kit.framework/Versions/A" Kit.framework/Versions/Current
+ln -s A Kit.framework/Versions/Current
\`\`\`

An entry that has no safe path is left out of all other checks. When two entries have the same name, the first is
audited.`,

  *check(archive) {
    for (const entry of archive.unsafe) {
      const [what, help] = describe(entry);
      yield {
        ...inArchive(archive, entry.path),
        subject: entry.why,
        message: `${entry.path} in ${archive.name} ${what}`,
        help,
      };
    }
  },
};

function describe(entry: UnsafeEntry): [what: string, help: string] {
  const relative = "pack it under a plain path from the root of the zip";
  switch (entry.why) {
    case "absolute":
      return ["has an absolute name", relative];
    case "climbs":
      return ["has .. in its name", relative];
    case "nameless":
      return ["has a name that no file can have", relative];
    case "duplicate":
      return ["has the name of an earlier entry", "pack it once: tools disagree on which of the two wins"];
    case "below-file":
      return ["lies below a file or link", "pack it under its real path, with only folders above it"];
    case "collides":
      return [
        `and ${entry.other} are one name on a Mac`,
        "rename one of them: a Mac ignores case and Unicode form in names",
      ];
    case "link-escapes":
      return [
        `is a link to ${entry.target}, which does not end inside the archive`,
        "make it a relative link to something in the archive, or pack the file itself",
      ];
  }
}
