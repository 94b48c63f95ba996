// Reports a GN metadata key that looks like a typo of a signing list's key.
import type { CheckoutFacts } from "../../src/model/facts/checkout.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { nearest } from "../../src/model/text.js";

export const misspelledMetadataKey: Rule<CheckoutFacts> = {
  id: "misspelled-metadata-key",
  severity: "warning",
  summary: "A metadata key nearly matches one that is collected, and nothing collects it.",
  page: `A signing list is written by a collector: a \`generated_file\` that gathers the values of certain \`metadata\`
keys from its deps. GN accepts any key, and a collector skips the keys that it does not ask for, so a typo silently
drops the entry.

\`\`\`diff
 metadata = {
-  entitlements_file_path = [ "shaderc" ]
+  entitlement_file_path = [ "shaderc" ]
 }
\`\`\`

Key names mean nothing by themselves, so a key is reported only when it is a few letters away from one that the
collector of a signing list reads.`,

  *check({ signingKeys, uncollectedKeys }) {
    for (const { key, at } of uncollectedKeys) {
      const meant = nearest(key, signingKeys);
      if (meant === undefined || meant === key) continue;
      yield {
        subject: `${at.file.path} ${key}`,
        message: `nothing collects the metadata key ${key}`,
        help: `did you mean ${meant}?`,
        marks: marks([at, "set here"]),
      };
    }
  },
};
