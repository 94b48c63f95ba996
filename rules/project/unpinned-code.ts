// Reports code whose signer is not pinned.
import type { UnpinnedFacts } from "../../src/model/facts/project.js";
import { lacksSigner } from "../../src/model/facts/signature.js";
import type { Signature } from "../../src/model/facts/signature.js";
import type { Rule } from "../../src/model/rule.js";
import { problemAt } from "../support/signature.js";

function describe(signature: Signature | undefined): [what: string, help: string] {
  if (!signature) {
    return [
      "is a link to something that was not verified as code, so it cannot be pinned",
      "put the code itself there, or pass the link as a further path to both `pin` and `verify`",
    ];
  }
  if (lacksSigner(signature)) {
    return ["has no pin", "if you meant to add it, run `codesign-audit pin --accept-unsigned`"];
  }
  if (signature.status === "invalid") {
    return ["has no pin", "get a copy whose signature is valid, and then run `codesign-audit pin`"];
  }
  const signer = signature.slices[0]?.signer?.certificates[0]?.name;
  return [`has no pin, and is signed by "${signer}"`, "if you meant to add it, run `codesign-audit pin`"];
}

export const unpinnedCode: Rule<UnpinnedFacts> = {
  id: "unpinned-code",
  severity: "off",
  summary: "Outermost code has no pin.",
  page: `Any Apple developer can make a valid signature, so without this rule a new vendor's code passes unnoticed.
\`codesign-audit pin\` sets it to \`error\` in the configuration that it writes.

Code is pinned by an entry of \`signers\`, for its own path or for a folder around it, or by \`--team-id\` or
\`--fingerprint\`. Xcode's \`expectedSignature\` and SwiftPM's checksum do not count, because they arrive with the code
that they describe.

When the new dependency is intended, run \`codesign-audit pin\` and review what it adds:

\`\`\`diff
 "signers": [
+  { "path": "Pods/Bar/Bar.xcframework", "teamId": "FGHIJ67890" },
   { "path": "Pods/Foo/Foo.xcframework", "teamId": "ABCDE12345" }
 ]
\`\`\`

Links are not followed, so a link that is named like code is reported unless the run verified its target. The rule also
reports pinned code that was replaced with a link, or with anything else that is not code.`,

  *check({ path, archive, signature }) {
    const [what, help] = describe(signature);
    yield { ...problemAt({ archive }, path, what), help };
  },
};
