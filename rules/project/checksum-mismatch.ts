// Reports a download or pinned code whose SHA-256 is not the expected one.
import type { ChecksumFacts } from "../../src/model/facts/signature-facts.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { problemAt } from "../support/signature.js";

export const checksumMismatch: Rule<ChecksumFacts> = {
  id: "checksum-mismatch",
  severity: "error",
  summary: "A download, or code that is pinned by its digest, does not have the expected SHA-256.",
  page: `The expected value comes from \`--checksum\`, from a binary target in \`Package.swift\`, or from \`sha256\` in
the configuration's \`signers\`.

SwiftPM pins a binary target by the SHA-256 of its zip, and refuses any other. A mismatch means that the download
was cut short, or that the file was replaced. Zipping the same files again also changes it.

When the change is intended, update the checksum from \`swift package compute-checksum\`:

\`\`\`diff
 .binaryTarget(name: "Foo", url: "https://example.com/Foo.xcframework.zip",
-  checksum: "6d98...")
+  checksum: "a41c...")
\`\`\`

Unsigned code that \`pin --accept-unsigned\` recorded fails when any file in it is changed, added or removed. After an
intended update, run \`codesign-audit pin --update --accept-unsigned\`.`,

  *check({ path, archive, expected, actual, isOfCode, at }) {
    if (actual === expected) return;
    const change = isOfCode ? "has changed since it was pinned: it " : "";
    yield {
      ...problemAt({ archive }, path, `${change}has the SHA-256 ${actual}, not ${expected}`),
      help: isOfCode
        ? "restore it or, if the change is intended, run `codesign-audit pin --update --accept-unsigned`"
        : "download it again; if it still differs, ask its vendor before you change the checksum",
      marks: marks([at, "pinned here"]),
    };
  },
};
