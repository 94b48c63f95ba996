// Reports a stapled notarization ticket that is not valid for the code.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Rule } from "../../src/model/rule.js";
import { problemAt } from "../support/signature.js";

export const invalidTicket: Rule<SignatureFacts> = {
  id: "invalid-ticket",
  severity: "error",
  summary: "A stapled ticket does not verify, or does not list this code.",
  page: `A ticket is Apple's signed list of the code that it has notarized. Stapled to an app, a package or a disk image,
it lets Gatekeeper accept the download offline. A Mac ignores a bad one, and must then reach Apple to open the download.

The usual cause is that the code was built or signed again, and the old ticket stayed in \`Contents/CodeResources\`.
Notarize and staple last:

\`\`\`diff
-xcrun stapler staple Foo.app
 codesign --force --timestamp --options runtime --sign "$IDENTITY" Foo.app
+ditto -c -k --keepParent Foo.app Foo.zip
+xcrun notarytool submit Foo.zip --keychain-profile "$PROFILE" --wait
+xcrun stapler staple Foo.app
\`\`\`

Code with no ticket is not reported. It may still be notarized, which only Apple can tell.`,

  *check(facts) {
    const { path, notarization, ticketReason } = facts.signature;
    if (notarization !== "invalid") return;
    yield {
      ...problemAt(facts, path, `has an invalid stapled ticket: ${ticketReason}`),
      help: "get an unchanged copy, or notarize this build and run `xcrun stapler staple` on it",
    };
  },
};
