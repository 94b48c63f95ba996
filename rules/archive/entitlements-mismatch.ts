// Reports a signed binary whose entitlements do not match its signing list.
import { withNested, type SliceSignature } from "../../src/model/facts/signature.js";
import type { EntitlementFacts } from "../../src/model/reports/audit.js";
import { LIST_PRECEDENCE } from "../../src/model/reports/report.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { coverageOf, inArchive } from "../support/coverage.js";

/** The entitlements that Flutter's signer gives a binary in `entitlements.txt`. */
const FLUTTER_KEYS = [
  "cs.allow-dyld-environment-variables",
  "cs.allow-jit",
  "cs.allow-unsigned-executable-memory",
  "cs.disable-library-validation",
  "network.client",
  "network.server",
].map((name) => `com.apple.security.${name}`);

export const entitlementsMismatch: Rule<EntitlementFacts> = {
  id: "entitlements-mismatch",
  severity: "error",
  summary: "A binary's entitlements are not the ones that its signing list calls for.",
  page: `Under the hardened runtime, a tool without its entitlements is killed when it first compiles code, or cannot load
its libraries. A tool with too many is open to attacks that the runtime would stop. Both have a valid signature.

A binary in \`without_entitlements.txt\` must have none. A binary in \`entitlements.txt\` must have exactly these,
unless the config's \`entitlements\` names others:

${FLUTTER_KEYS.map((key) => `- \`${key}\``).join("\n")}

If the list is right, sign the archive again. If not, move the entry:

\`\`\`diff
 metadata = {
-  without_entitlement_file_path = [ "runner" ]
+  entitlement_file_path = [ "runner" ]
 }
\`\`\`

The lists come from \`--lists\`, from \`--checkout\`, or from the archive if it still has them.`,

  *check({ archive, expected, signatures, keys = FLUTTER_KEYS }) {
    const { listings } = coverageOf(expected.archive);
    for (const { executable, slices } of signatures.flatMap(withNested)) {
      const listed = listings.get(executable ?? "") ?? [];
      const listing = LIST_PRECEDENCE.flatMap((name) => listed.filter(({ list }) => list.name === name))[0];
      if (!listing || listing.entry.maybe || listing.list.name === "unsigned_binaries.txt") continue;

      // Other rules report code that is unsigned or broken, whose entitlements mean nothing.
      const signed = slices.filter(({ signer, status }) => signer && status !== "invalid");
      const wanted = listing.list.name === "entitlements.txt" ? keys : [];
      const missing = differing(signed, (granted) => wanted.filter((key) => !granted.includes(key)));
      const extra = differing(signed, (granted) => granted.filter((key) => !wanted.includes(key)));
      if (missing.length + extra.length === 0) continue;

      const faults = [
        ...(missing.length > 0 ? [`lacks ${missing.join(", ")}`] : []),
        ...(extra.length > 0 ? [`has the extra ${extra.join(", ")}`] : []),
      ];
      const isLibrary = signed.every(({ type }) => type === "dylib" || type === "bundle");
      yield {
        ...inArchive(archive, executable),
        message: `${executable} in ${archive.name} belongs to ${listing.list.name}, but its signature ${faults.join(" and ")}`,
        help:
          isLibrary && missing.length > 0
            ? "move it to without_entitlements.txt: from macOS 15, codesign gives libraries no entitlements"
            : "sign the archive again, or move the entry to the list that was meant",
        marks: marks([listing.entry.at, "listed here"]),
        notes: [`expected by: ${expected.source}`],
      };
    }
  },
};

/**
 * Returns the keys that `pick` finds in any slice. A key that is not found in every slice is followed by its
 * architectures.
 */
function differing(
  slices: readonly SliceSignature[],
  pick: (granted: string[]) => readonly string[],
): string[] {
  const found = new Map<string, SliceSignature[]>();
  for (const slice of slices) {
    const granted = Object.keys(slice.entitlements).filter((key) => slice.entitlements[key] !== false);
    for (const key of pick(granted)) found.set(key, [...(found.get(key) ?? []), slice]);
  }
  return Array.from(found, ([key, where]) =>
    where.length === slices.length ? key : `${key} (${where.map((it) => it.architecture).join(", ")})`,
  ).sort();
}
