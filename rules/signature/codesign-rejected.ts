// Reports code that the Mac's own `codesign` rejects.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import { withNested } from "../../src/model/facts/signature.js";
import type { Rule } from "../../src/model/rule.js";
import { problemAt } from "../support/signature.js";

export const codesignRejected: Rule<SignatureFacts> = {
  id: "codesign-rejected",
  severity: "error",
  summary: "On a Mac, `codesign` rejects what the portable verifier accepts.",
  page: `\`codesign\` sees what the portable verifier does not: extended attributes, the system's record of revoked
certificates, and what a link into the system leads to. The finding quotes the reason that \`codesign\` gives.

In the reverse case, when \`codesign\` accepts what the portable verifier rejects, that verifier's finding stays and has a
\`disagreement\` note.

\`\`\`diff
+xattr -cr Foo.app
 codesign --force --timestamp --sign "$IDENTITY" Foo.app
\`\`\`

To see its whole output, run \`codesign --verify --strict --deep --verbose=2\` on the path.`,

  *check(facts) {
    // A framework's own signature does not decide whether its xcframework can be used.
    for (const { path, role, codesign } of withNested(facts.signature)) {
      if (codesign?.disagreement === undefined) continue;
      yield {
        ...problemAt(facts, path, `is rejected by codesign: ${codesign.disagreement}`),
        severity: role === "library" ? "warning" : undefined,
        help: "run `codesign --verify --strict --deep --verbose=2` on it, fix what it reports, and sign it again",
      };
    }
  },
};
