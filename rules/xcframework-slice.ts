import type { Rule } from "../src/model/rule.js";
import type { SignatureFacts } from "../src/model/signature-facts.js";
import { about, faultsOf } from "./support/signature.js";

const STATES = {
  adhoc: "is signed ad hoc",
  untrusted: "has an untrusted signer",
  unsigned: "is not signed",
  invalid: "has an invalid signature",
};

export const xcframeworkSlice: Rule<SignatureFacts> = {
  id: "xcframework-slice",
  severity: "warning",
  summary: "A framework inside a valid xcframework is itself unsigned, ad hoc or invalid.",
  page: `The xcframework's seal covers every byte of its frameworks, so they are as its signer shipped them. Xcode checks only
that seal, and signs a framework again when it embeds it. The framework's own signature matters only to someone who
takes it out and uses it alone.

\`xcodebuild -create-xcframework\` drops \`.swiftmodule\` files, which breaks the seal of a framework that was signed
before. Sign from the inside out, afterwards:

\`\`\`diff
 xcodebuild -create-xcframework -framework ... -output Foo.xcframework
+codesign --force --timestamp --sign "$IDENTITY" Foo.xcframework/*/Foo.framework
 codesign --timestamp --sign "$IDENTITY" Foo.xcframework
\`\`\``,

  *check(facts) {
    if (facts.signature.status !== "valid") return;
    for (const library of facts.signature.nested) {
      if (library.role !== "library" || library.status === "valid" || library.codesign?.objection) continue;
      const changes = library.sealFaults.map(
        ({ path, change, cause }) =>
          `${change}: ${path.slice(library.path.length + 1)}${cause ? ` (${cause})` : ""}`,
      );
      yield {
        ...about(facts, library.path, `${STATES[library.status]}, though the xcframework around it is valid`),
        help: "nothing to do if you use the whole xcframework; its vendor can sign each framework before the wrapper",
        notes: [...faultsOf(library).map((fault) => `fault: ${fault}`), ...changes],
      };
    }
  },
};
