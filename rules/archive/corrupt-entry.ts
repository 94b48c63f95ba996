// Reports the damaged entries of a real archive.
import type { Archive } from "../../src/model/facts/archive.js";
import type { Contents } from "../../src/model/facts/contents.js";
import type { Rule } from "../../src/model/rule.js";
import { inArchive } from "../support/coverage.js";

export const corruptEntry: Rule<Archive & Contents> = {
  id: "corrupt-entry",
  severity: "error",
  summary: "An entry does not match its CRC or size, or a zip inside the zip cannot be read.",
  page: `The signer ignores the exit status of \`unzip\`. It signs a damaged file and packs it under a fresh CRC, and from
then on nothing shows the damage.

Compare the zip's SHA-256 with that of the builder's copy. If they differ, fetch it again. If not, rebuild it, and look
for a step that changes a file while it is being packed:

\`\`\`diff
-strip -x tool &
+strip -x tool
 zip -y artifacts.zip tool
\`\`\`

\`audit --quick\` reads only the start of each file, and so misses most damage.`,

  *check(archive) {
    for (const { path, reason } of archive.corrupt) {
      yield {
        ...inArchive(archive, path),
        message: `${path} in ${archive.name} is corrupt: ${reason}`,
        help: "download or build the zip again",
      };
    }
  },
};
