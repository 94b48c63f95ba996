import type { Rule } from "../src/model/rule.js";
import type { SignatureFacts } from "../src/model/signature-facts.js";
import { about, bySlices } from "./support/signature.js";

export const unsignedCode: Rule<SignatureFacts> = {
  id: "unsigned-code",
  severity: "error",
  summary: "A bundle or binary has no signature.",
  page: `Nothing shows who made unsigned code, or that it is unchanged. Gatekeeper refuses it in a download, and Apple
silicon does not run it. A fat file needs a signature on every slice.

\`\`\`diff
 xcodebuild -create-xcframework -framework ... -output Foo.xcframework
+codesign --timestamp --sign "Apple Distribution: Example (ABCDE12345)" Foo.xcframework
\`\`\`

If the code is someone else's, ask them for a signed build. Until then, ignore this rule for that path and pin
the download with \`--checksum\`.`,

  *check(facts) {
    const { signature } = facts;
    for (const { text, where } of bySlices(
      signature,
      ({ status }) => status === "unsigned" && "is not signed",
    )) {
      yield {
        ...about(facts, signature.path, text + where),
        help: "sign it with `codesign --timestamp --sign IDENTITY`, or ask its vendor for a signed build",
      };
    }
  },
};
