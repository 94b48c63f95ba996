import type { Rule } from "../src/model/rule.js";
import type { ChecksumFacts } from "../src/model/signature-facts.js";

export const checksumMismatch: Rule<ChecksumFacts> = {
  id: "checksum-mismatch",
  severity: "error",
  summary: "A file does not have the SHA-256 given with `--checksum`.",
  page: `SwiftPM pins a binary target by the SHA-256 of its zip, and refuses any other. A mismatch means that the download
was cut short, or that the file was replaced. Zipping the same files again also changes it.

When the new file is meant, update the checksum from \`swift package compute-checksum\`:

\`\`\`diff
 .binaryTarget(name: "Foo", url: "https://example.com/Foo.xcframework.zip",
-  checksum: "6d98...")
+  checksum: "a41c...")
\`\`\``,

  *check({ path, expected, actual }) {
    if (actual === expected) return;
    yield {
      path,
      message: `${path} has the SHA-256 ${actual}, not ${expected}`,
      help: "download it again; if it still differs, ask its vendor before you change the checksum",
    };
  },
};
