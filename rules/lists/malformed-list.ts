// Reports a signing list, or a line of one, that the signer would misread.
import type { Archive, ListEntry, SigningList } from "../../src/model/facts/archive.js";
import type { Problem, Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { inArchive } from "../support/coverage.js";

const FLAWS: readonly (readonly [pattern: RegExp, flaw: string, help: string])[] = [
  [/^\s|\s$/, "has spaces around it", "remove the spaces: the signer does not trim lines"],
  [/\\/, "has a backslash", "separate names with /"],
  [/^\.?\//, "starts with ./ or /", "write the path from the root of the zip, with nothing before it"],
  [/\/\.{0,2}(\/|$)|^\.\.\//, "is not a plain path", "write the path without empty, . or .. names"],
  [
    /^\[?".*"[,\]]?$/,
    "is in quotes",
    'write one bare path a line (in GN, with output_conversion "list lines")',
  ],
  [/[\p{Cc}\p{Cf}]/u, "has an invisible character", "remove the character"],
];

export const malformedList: Rule<Archive> = {
  id: "malformed-list",
  severity: "error",
  summary: "The signer would misread a list: UTF-16, stray spaces, ./, backslashes or a missing newline.",
  page: `The signer reads a list as UTF-8 and compares each line, untrimmed, with the paths in the zip. CRLF, blank lines
and a UTF-8 byte-order mark do no harm. These do:

- UTF-16, or bytes that are not UTF-8
- spaces, quotes or invisible characters around an entry
- \`./\` or \`/\` before it, or backslashes in it
- entries written with no newline between them

\`\`\`diff
 with open(path, 'w') as file:
-  file.writelines(entries)
+  file.writelines(entry + '\\n' for entry in entries)
\`\`\`

The binary that a misread line was meant to name is also reported as \`unlisted-binary\`, because the signer stops
there.`,

  *check(archive) {
    for (const list of archive.lists) {
      if (list.encoding === "utf-16" || list.encoding === "invalid") {
        const stored = list.encoding === "utf-16" ? "is UTF-16" : "is not valid UTF-8";
        yield {
          ...inArchive(archive, list.name),
          message: `${list.name} of ${archive.name} ${stored}, and the signer reads only UTF-8`,
          help: "write the list as UTF-8",
          marks: marks([list.declaredAt, "written here"]),
        };
      }
      for (const entry of list.entries) {
        const problem = checkEntry(archive, list, entry);
        if (problem) yield problem;
      }
    }
  },
};

function checkEntry(archive: Archive, list: SigningList, entry: ListEntry): Problem | undefined {
  // `incomplete-analysis` reports a line that is written under an unknown condition.
  if (entry.maybe) return undefined;
  // A line that names a binary exactly is read correctly, even if it looks malformed.
  if (entry.text.trim() === "" || archive.entries.get(entry.text)?.kind === "binary") return undefined;
  const [, flaw, help] = entry.concatenated
    ? [
        undefined,
        `is ${entry.concatenated.length} entries with no newline between them`,
        "end each entry with a newline",
      ]
    : (FLAWS.find(([pattern]) => pattern.test(entry.text)) ?? []);
  if (flaw === undefined || help === undefined) return undefined;
  return {
    ...inArchive(archive, entry.text),
    subject: list.name,
    message: `the line ${JSON.stringify(entry.text)} in ${list.name} of ${archive.name} ${flaw}`,
    help,
    marks: marks([entry.at ?? list.declaredAt, "written here"]),
  };
}
