// Reports a signing list that is still in a signed archive.
import { posix } from "node:path";
import { isListName, type Archive } from "../../src/model/facts/archive.js";
import type { Rule } from "../../src/model/rule.js";
import { inArchive } from "../support/coverage.js";

export const leftoverList: Rule<Archive> = {
  id: "leftover-list",
  severity: "warning",
  summary: "A signing list is still inside a signed archive.",
  page: `Flutter's signer deletes the three lists at every depth. An archive that still has one skipped the signer, or
was packed again afterwards. A list left in a framework's root also makes \`codesign\` refuse the app that embeds it.

A signer of your own should delete the lists before it signs any bundle:

\`\`\`diff
+find . -name entitlements.txt -delete -o -name without_entitlements.txt -delete -o -name unsigned_binaries.txt -delete
 codesign --sign "$identity" --timestamp --options=runtime Kit.framework
\`\`\`

If the archive has yet to be signed, and its binaries come with a vendor's signature, pass \`--stage unsigned\`.`,

  *check(archive) {
    for (const { path } of archive.entries.values()) {
      if (!isListName(posix.basename(path))) continue;
      yield {
        ...inArchive(archive, path),
        message: `${path} is still in ${archive.name}, which is audited as signed`,
        help: "have the signer delete it, or pass --stage unsigned if the archive has yet to be signed",
      };
    }
  },
};
