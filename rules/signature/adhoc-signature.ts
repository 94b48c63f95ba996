// Reports code that is signed ad hoc.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Signature } from "../../src/model/facts/signature.js";
import type { Rule } from "../../src/model/rule.js";
import { bySlices, problemAt } from "../support/signature.js";

/**
 * Whether another rule reports the ad hoc slices. `unsigned-code` does when other slices are unsigned, and
 * `invalid-signature` does when other slices have a signer or the bundle was never sealed.
 */
function isReportedElsewhere({ slices, neverSealed, faults }: Signature): boolean {
  const isBesideTeam = faults.length > 0 && slices.some(({ signer }) => signer);
  return neverSealed === true || isBesideTeam || slices.some(({ status }) => status === "unsigned");
}

export const adhocSignature: Rule<SignatureFacts> = {
  id: "adhoc-signature",
  severity: "error",
  summary: "A signature names no signer.",
  page: `An ad hoc signature is a list of hashes with no certificate. Anyone who changes the code can make a new one, so
it says nothing about where the code came from. The linker gives one to all arm64 code, and so it usually means that the
signing step never ran.

\`\`\`diff
-codesign --force --sign - tool
+codesign --force --timestamp --options runtime --sign "Developer ID Application: Example (ABCDE12345)" tool
\`\`\``,

  *check(facts) {
    const { signature } = facts;
    if (isReportedElsewhere(signature)) return;
    for (const { text, where } of bySlices(
      signature,
      ({ status }) => status === "adhoc" && "is signed ad hoc",
    )) {
      yield {
        ...problemAt(facts, signature.path, `${text}${where}, which names no signer`),
        help: "sign it with a certificate: `codesign --force --timestamp --sign IDENTITY`",
      };
    }
  },
};
