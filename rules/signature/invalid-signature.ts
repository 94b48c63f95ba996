// Reports a signature that does not verify.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Signature } from "../../src/model/facts/signature.js";
import type { Problem, Rule } from "../../src/model/rule.js";
import { count } from "../../src/model/text.js";
import { brokenSeals, fileNotes, nestedCodePaths, sealFaultGroups } from "../support/seal-faults.js";
import {
  disagreementNotes,
  faultsOf,
  invalidInnerCode,
  problemAt,
  signingCommand,
  withSealedCode,
} from "../support/signature.js";

function helpFor(signature: Signature): string {
  if (signature.neverSealed) return `sign the bundle as a whole, with ${signingCommand(signature)}`;
  return signature.kind === "package"
    ? `get an unchanged copy, or sign it again with ${signingCommand(signature)}`
    : "get an unchanged copy, or sign it again after the last step that changes it";
}

/**
 * Reports invalid code that a bundle seals as plain files. When `not-notarizable` runs, it reports this code instead.
 * `xcframework-slice` reports the libraries of an xcframework.
 */
function* invalidResources(facts: SignatureFacts): Generator<Problem> {
  const invalid = facts.notarizable
    ? []
    : invalidInnerCode(facts.signature).filter(({ role }) => role === "resource");
  if (invalid.length === 0) return;
  yield {
    ...problemAt(
      facts,
      facts.signature.path,
      `holds ${count(invalid.length, "invalid signature")} in code that it treats as plain files`,
    ),
    severity: "warning",
    subject: "resources",
    help: "sign that code first, and then the bundle: its own signature is checked only when it is loaded",
    notes: fileNotes(invalid, facts.signature),
  };
}

export const invalidSignature: Rule<SignatureFacts> = {
  id: "invalid-signature",
  severity: "error",
  summary: "A page hash, special slot, CMS signature or timestamp does not verify.",
  page: `The code, its Info.plist or its signature was changed after signing, or is malformed. macOS kills such a
process, and Xcode refuses such an xcframework. The usual cause is a build step that runs too late: \`strip\`,
\`install_name_tool\`, or an edit of the version in Info.plist.

\`\`\`diff
-codesign --sign "$IDENTITY" libfoo.dylib
 install_name_tool -id @rpath/libfoo.dylib libfoo.dylib
+codesign --force --sign "$IDENTITY" libfoo.dylib
\`\`\`

A Mac also rejects these, though nothing was changed:

- a bundle in which only the executable is signed, as the linker leaves it. This is the usual "app is damaged";
- a seal of version 1, without the rule for all files, or with an omit rule of its own;
- slices that are not signed by one team, such as one that is ad hoc beside one that is not;
- code that does not meet its own designated requirement;
- code that was signed with \`--options expires\` and no timestamp, once its certificate has expired.

The finding is a warning for code that the bundle around it seals as plain files, such as an iOS app's frameworks.

If the code is someone else's, download it again, and do not use it if the signature is still invalid.`,

  *check(facts) {
    const groups = sealFaultGroups(facts.signature).filter(({ signatureFault }) => signatureFault);
    const nested = nestedCodePaths(facts.signature);
    for (const signature of withSealedCode(facts.signature)) {
      for (const fault of faultsOf(signature)) {
        const alike = groups
          .filter(({ signatureFault: it }) => it?.signature === signature && it.fault === fault)
          .flatMap(({ faults }) => faults);
        const also =
          alike.length > 0 ? [`also: ${count(alike.length, "sealed file")} changed in the same way`] : [];
        yield {
          ...problemAt(facts, signature.path, `has an invalid signature: ${fault}`),
          help: helpFor(signature),
          notes: [...also, ...fileNotes(alike, facts.signature), ...disagreementNotes(facts.signature)],
          merged: [
            { rule: "invalid-signature", path: signature.path },
            ...brokenSeals(nested, alike, signature.path),
          ],
        };
      }
    }
    yield* invalidResources(facts);
  },
};
