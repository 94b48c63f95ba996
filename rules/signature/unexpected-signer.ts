// Reports code whose signer is not the pinned one.
import type { ExpectedSigner, SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Signature, SliceSignature } from "../../src/model/facts/signature.js";
import { addTo } from "../../src/model/groups.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import type { Span } from "../../src/model/source.js";
import { bySlices, problemAt } from "../support/signature.js";

function mismatchOf(
  { signer, status }: SliceSignature,
  { teamId, fingerprint }: ExpectedSigner,
): string | undefined {
  // A signature that is too damaged to name its signer is no evidence of a different signer.
  if (!signer && status === "invalid") return undefined;
  const [leaf, ...authorities] = signer?.certificates ?? [];
  if (teamId !== undefined && teamId !== signer?.teamId) {
    const actual = signer?.teamId ? `is signed by ${signer.teamId}, "${leaf?.name}"` : "has no trusted team";
    return `by the team ${teamId}, but ${actual}`;
  }
  // Apple's authorities issue certificates to everyone, so a pin may name an authority only if it is a private one.
  const pinnable = signer?.trust.by === "fingerprint" ? [leaf, ...authorities] : [leaf];
  if (fingerprint === undefined || pinnable.some((it) => it?.fingerprint === fingerprint)) return undefined;
  const actual = leaf ? `is signed with ${leaf.fingerprint}, "${leaf.name}"` : "has none";
  return `with the certificate ${fingerprint}, but ${actual}`;
}

export function hasExpectedSigner({ slices }: Signature, expected: ExpectedSigner): boolean {
  return slices.every((slice) => mismatchOf(slice, expected) === undefined);
}

export const unexpectedSigner: Rule<SignatureFacts> = {
  id: "unexpected-signer",
  severity: "error",
  summary: "The signer is not the pinned team or certificate.",
  page: `A valid signature shows only that some Apple developer signed the code. A pin says which one it must be. It comes
from \`--team-id\`, from \`--fingerprint\`, from \`signers\` in the configuration, or from \`expectedSignature\` in an
Xcode project under the verified folder. Every pin that applies must hold. Code with no signer meets no pin.

When a vendor confirms that it has changed its team, accept the change in Xcode if the project pins it. Then run
\`codesign-audit pin --update\`, or change the pin yourself:

\`\`\`diff
 "signers": [
-  { "path": "**/Foo.xcframework", "teamId": "ABCDE12345" }
+  { "path": "**/Foo.xcframework", "teamId": "FGHIJ67890" }
 ]
\`\`\`

A team id stays the same when a certificate is renewed, so pin a fingerprint only for a certificate that is not from
Apple.`,

  *check(facts) {
    const { signature } = facts;
    // Several pins may expect the same signer, and one finding then points at all of them.
    const placesByMismatch = new Map<string, [Span | undefined, string][]>();
    for (const expected of facts.expectedSigners) {
      for (const { text, where } of bySlices(signature, (slice) => mismatchOf(slice, expected))) {
        addTo(placesByMismatch, `must be signed${where} ${text}`, [expected.at, "pinned here"]);
      }
    }
    for (const [mismatch, places] of placesByMismatch) {
      yield {
        ...problemAt(facts, signature.path, mismatch),
        help: "do not use it until its vendor confirms a change of signer, and then update the pin",
        marks: marks(...places),
      };
    }
  },
};
