// Reports a zip of a release that the storage bucket does not have.
import type { MissingArchive } from "../../src/model/reports/audit.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";

export const archiveMissing: Rule<MissingArchive> = {
  id: "archive-missing",
  severity: "error",
  summary: "A released builder publishes a zip, and the storage bucket does not have it.",
  page: `The flutter tool fetches each zip when it first needs it, so a missing one fails on a user's machine, and
perhaps only for one platform or build mode.

If one zip is missing, its builder or its signing failed, so run that step again. If all are missing, the version or the
bucket is wrong. \`release\` prints both, and where the version came from. A release must pin the version that was built:

\`\`\`diff
 # bin/internal/engine.version
-5f1c0e9a7b...
+c83d21b46e...
\`\`\`

The finding is only a note when \`.ci.yaml\` marks the builder \`bringup\`, or enables it only on other branches.`,

  *check({ name, builder, publishedAt, url, restriction }) {
    yield {
      builder,
      archive: name,
      severity: restriction === undefined ? undefined : "note",
      message: `${name} is not published for this engine version`,
      help:
        restriction === undefined
          ? "check the engine version and FLUTTER_STORAGE_BASE_URL, then that the builder and the signer ran"
          : `nothing to do, unless you expected ${builder} to run: ${restriction}`,
      marks: marks([publishedAt, "published here"]),
      notes: [`not found: ${url}`],
    };
  },
};
