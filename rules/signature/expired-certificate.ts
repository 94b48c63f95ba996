// Reports a signature that has an expired certificate and no secure timestamp.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Rule } from "../../src/model/rule.js";
import { bySlices, dayOf, problemAt } from "../support/signature.js";

export const expiredCertificate: Rule<SignatureFacts> = {
  id: "expired-certificate",
  severity: "warning",
  summary: "A certificate has expired, and no timestamp shows that it was valid at signing.",
  page: `A secure timestamp proves when code was signed, so the signature stays valid after its certificate expires.
Without a timestamp, nothing shows that the certificate was valid at signing. macOS accepts such a signature, so this is
a warning.

\`\`\`diff
-codesign --sign "$IDENTITY" Foo.xcframework
+codesign --timestamp --sign "$IDENTITY" Foo.xcframework
\`\`\``,

  *check(facts) {
    const { signature } = facts;
    const expiries = bySlices(signature, ({ signer }) => {
      const certificate = signer?.outOfDate;
      return (
        certificate &&
        `"${certificate.name}" is expired or not yet valid (${dayOf(certificate.notBefore)} to ${dayOf(certificate.notAfter)})`
      );
    });
    for (const { text, where } of expiries) {
      yield {
        ...problemAt(facts, signature.path, `has no secure timestamp${where}, and ${text}`),
        help: "sign it again with a current certificate and `--timestamp`",
      };
    }
  },
};
