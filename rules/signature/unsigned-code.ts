// Reports code that has no signature.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Rule } from "../../src/model/rule.js";
import { bySlices, disagreementNotes, problemAt, signingCommand } from "../support/signature.js";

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
    const [unsigned] = bySlices(signature, ({ status }) => status === "unsigned" && "is not signed");
    if (!unsigned) return;
    // The linker signs only the arm64 slice ad hoc, so unsigned and ad hoc slices have the same cause and get one
    // finding.
    const [adhoc] = bySlices(signature, ({ status }) => status === "adhoc" && ", and only ad hoc");
    const predicate = [unsigned, adhoc].map((it) => (it ? it.text + it.where : "")).join("");
    yield {
      ...problemAt(facts, signature.path, predicate),
      help: `sign it with ${signingCommand(signature)}, or ask its vendor for a signed build`,
      notes: disagreementNotes(signature),
      merged: adhoc && ["unsigned-code", "adhoc-signature"].map((rule) => ({ rule, path: signature.path })),
    };
  },
};
