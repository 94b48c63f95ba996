import type { Rule } from "../src/model/rule.js";
import type { SignatureFacts } from "../src/model/signature-facts.js";
import { baseName } from "../src/tree/tree.js";
import { about, withSealedCode } from "./support/signature.js";

const CHANGES = {
  modified: "was modified after",
  missing: "is missing, but was there when",
  added: "was added after",
};

export const brokenSeal: Rule<SignatureFacts> = {
  id: "broken-seal",
  severity: "error",
  summary: "A sealed file is modified, missing or added.",
  page: `A bundle's signature seals every file in it. Any difference makes Xcode and Gatekeeper refuse the whole bundle,
and most differences come from packaging. Each finding names one file and, where it can be told, the cause.

| Cause | Remedy |
| --- | --- |
| Links became copies | \`zip -y\`, \`cp -R\` or \`ditto\` |
| Line endings were converted | \`*.xcframework/** -text\` in \`.gitattributes\` |
| A plist was rewritten | Set versions before signing |
| \`._*\` files were added | \`ditto --norsrc\`, or \`COPYFILE_DISABLE=1 tar\` |
| Headers or modules were removed | Remove them before signing |

\`\`\`diff
-zip -r Foo.xcframework.zip Foo.xcframework
+zip -r -y Foo.xcframework.zip Foo.xcframework
\`\`\``,

  *check(facts) {
    for (const signature of withSealedCode(facts.signature)) {
      for (const { path, change, cause } of signature.sealFaults) {
        const fault = `${CHANGES[change]} ${baseName(signature.path)} was sealed`;
        yield {
          ...about(facts, path, cause === undefined ? fault : `${fault} (${cause})`),
          help: "restore the bundle as it was signed, or sign it again after the last step that changes it",
        };
      }
    }
  },
};
