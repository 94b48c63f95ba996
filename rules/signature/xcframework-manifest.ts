// Reports an xcframework whose Info.plist does not match its contents.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import { withNested } from "../../src/model/facts/signature.js";
import type { Rule } from "../../src/model/rule.js";
import { problemAt } from "../support/signature.js";

export const xcframeworkManifest: Rule<SignatureFacts> = {
  id: "xcframework-manifest",
  severity: "error",
  summary: "An xcframework's Info.plist names a library or architecture that is not there.",
  page: `Xcode picks a library by the manifest alone, so a wrong manifest fails late, with a missing file or undefined
symbols. The usual cause is deleting a platform's folder, or thinning a binary with \`lipo\`, after the xcframework was
made.

\`\`\`diff
-rm -r Foo.xcframework/tvos-arm64
+xcodebuild -create-xcframework -framework ios/Foo.framework -output Foo.xcframework
\`\`\``,

  *check(facts) {
    for (const { path, manifestFaults } of withNested(facts.signature)) {
      for (const fault of manifestFaults) {
        yield {
          ...problemAt(facts, path, `does not match its manifest: ${fault}`),
          subject: fault,
          help: "make it again with `xcodebuild -create-xcframework`, from the libraries that it should hold",
        };
      }
    }
  },
};
