// Reports an archive that holds code and has no signing list.
import { posix } from "node:path";
import { binariesOf, isListName, LIST_NAMES, type Archive } from "../../src/model/facts/archive.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { count, nearest } from "../../src/model/text.js";
import { inArchive, isDsym } from "../support/coverage.js";
import { listFor } from "../support/remedy.js";

export const missingSigningLists: Rule<Archive> = {
  id: "missing-signing-lists",
  severity: "error",
  summary: "An archive holds Mach-O code and has no signing list at its root.",
  page: `The signer reads its lists from the root of the outer zip and nowhere else. Without them, the archive either
fails signing or, if nobody sends it to the signer, ships unsigned.

\`\`\`diff
 zip_bundle("tools") {
   files = [
     { source = "$root_out_dir/subset"  destination = "subset" },
+    { source = "$target_gen_dir/tools_list.txt"  destination = "entitlements.txt" },
   ]
 }
\`\`\`

The finding says so when the lists lie one folder down, or have a name that is nearly right. An archive that holds only
dSYMs needs no list. Name an archive that is published unsigned on purpose in the config's \`unsignedArchives\`.`,

  *check(archive) {
    if (archive.lists.length > 0 || archive.incomplete) return;
    const code = binariesOf(archive).filter((binary) => !isDsym(binary) && !binary.maybe);
    const [first] = code;
    if (!first) return;
    const others = code.length > 1 ? ` and ${count(code.length - 1, "more binary", "more binaries")}` : "";
    const optOut = !first.evidence
      ? `; or, if this zip is published unsigned on purpose, add it to \`unsignedArchives\` in codesign-audit.json`
      : "";
    yield {
      ...inArchive(archive),
      message: `${archive.name} holds Mach-O code (${first.path}${others}) but has no signing list`,
      help:
        misplacedList(archive) ??
        `pack lists at the root of the zip that name every binary: ${first.path} belongs in ${listFor(archive, first)}${optOut}`,
      marks: marks([archive.declaredAt ?? first.packedAt, "this zip gets no list"]),
      notes: first.evidence ? [`cause: ${first.evidence.reason}`] : [],
    };
  },
};

function misplacedList(archive: Archive): string | undefined {
  const paths = [...archive.entries.keys()];
  const below = paths.find((path) => isListName(posix.basename(path)));
  if (below) return `${below} is not at the root of the outer zip, where the signer looks: pack it there`;
  for (const path of paths) {
    const meant = path.includes("/") ? undefined : nearest(path, LIST_NAMES);
    if (meant) return `the signer does not read ${path}: name it ${meant}`;
  }
  return undefined;
}
