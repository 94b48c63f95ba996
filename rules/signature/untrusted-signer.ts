// Reports code whose certificate is not trusted.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Rule } from "../../src/model/rule.js";
import { bySlices, problemAt } from "../support/signature.js";

export const untrustedSigner: Rule<SignatureFacts> = {
  id: "untrusted-signer",
  severity: "error",
  summary: "The signer has no code-signing chain to an Apple root, and no matching `--fingerprint`.",
  page: `Anyone can make a certificate with any name, Apple's included. A name counts only when the certificate is for
code signing, and a chain of authorities leads from it to one of Apple's roots.

Apple allows self-signed xcframeworks. Get the certificate's SHA-256 from the vendor through a channel other than
the download, and pin it:

\`\`\`diff
-codesign-audit verify Foo.xcframework
+codesign-audit verify Foo.xcframework --fingerprint 5F:A0:...:9C
\`\`\``,

  *check(facts) {
    const { signature } = facts;
    const reasons = bySlices(signature, ({ signer }) => signer?.trust.by === "nobody" && signer.trust.reason);
    for (const { text, where, slice } of reasons) {
      yield {
        ...problemAt(facts, signature.path, `has an untrusted signer${where}: ${text}`),
        help: "sign it with a certificate from Apple or, if its vendor confirms this one, pass it as --fingerprint",
        notes: [`fingerprint: ${slice.signer?.certificates[0]?.fingerprint}`],
      };
    }
  },
};
