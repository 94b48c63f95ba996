import type { Rule } from "../src/model/rule.js";
import type { SignatureFacts } from "../src/model/signature-facts.js";
import { about, faultsOf, withSealedCode } from "./support/signature.js";

export const invalidSignature: Rule<SignatureFacts> = {
  id: "invalid-signature",
  severity: "error",
  summary: "A page hash, special slot, CMS signature or timestamp does not check.",
  page: `The code, its Info.plist or its signature was changed after signing, or is malformed. macOS kills such a
process, and Xcode refuses such an xcframework. The usual cause is a build step that runs too late: \`strip\`,
\`install_name_tool\`, or an edit of the version in Info.plist.

\`\`\`diff
-codesign --sign "$IDENTITY" libfoo.dylib
 install_name_tool -id @rpath/libfoo.dylib libfoo.dylib
+codesign --force --sign "$IDENTITY" libfoo.dylib
\`\`\`

If the code is someone else's, download it again, and do not use it if the fault stays.`,

  *check(facts) {
    for (const signature of withSealedCode(facts.signature)) {
      for (const fault of faultsOf(signature)) {
        yield {
          ...about(facts, signature.path, `has an invalid signature: ${fault}`),
          help: "get an unchanged copy, or sign it again after the last step that changes it",
        };
      }
    }
  },
};
