import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Rule } from "../../src/model/rule.js";
import { about, bySlices, dayOf } from "../support/signature.js";

export const expiredCertificate: Rule<SignatureFacts> = {
  id: "expired-certificate",
  severity: "warning",
  summary: "A certificate has expired, and no timestamp shows that it was valid at signing.",
  page: `A secure timestamp proves when code was signed, so that the signature outlives its certificate. Without one, nothing
shows that the key was used in time. macOS accepts such a signature, and so this is a warning.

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
        ...about(facts, signature.path, `has no secure timestamp${where}, and ${text}`),
        help: "sign it again with a current certificate and `--timestamp`",
      };
    }
  },
};
