// Reports code that is signed with a revoked certificate.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Rule } from "../../src/model/rule.js";
import { bySlices, dayOf, problemAt, withSealedCode } from "../support/signature.js";

export const revokedCertificate: Rule<SignatureFacts> = {
  id: "revoked-certificate",
  severity: "error",
  summary: "With `--online`, OCSP says that the signer's certificate is revoked.",
  page: `A certificate is revoked when its key is stolen, and more often when its owner replaces it or leaves a team.
Xcode then refuses every xcframework that was signed with it, though nothing in the files has changed.

\`\`\`diff
-.package(url: "https://example.com/foo.git", exact: "2.1.0")
+.package(url: "https://example.com/foo.git", exact: "2.1.1") // signed with the new certificate
\`\`\`

Revocation is checked only with \`--online\`. A responder that gives no valid answer is reported under "not checked".`,

  *check(facts) {
    for (const signature of withSealedCode(facts.signature)) {
      const revocations = bySlices(
        signature,
        ({ signer }) =>
          signer?.revocation.status === "revoked" &&
          `"${signer.certificates[0]?.name}", which was revoked on ${dayOf(signer.revocation.revokedAt)}`,
      );
      for (const { text, where } of revocations) {
        yield {
          ...problemAt(facts, signature.path, `is signed${where} with ${text}`),
          help: "get a release that is signed with a current certificate",
        };
      }
    }
  },
};
