// Reports code that does not meet the requirements of Apple's notary service.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import { withNested } from "../../src/model/facts/signature.js";
import type { Signature, SliceSignature } from "../../src/model/facts/signature.js";
import type { Rule } from "../../src/model/rule.js";
import { bySlices, problemAt } from "../support/signature.js";

const DEBUG_ENTITLEMENTS = ["com.apple.security.get-task-allow", "get-task-allow"];
const OLDEST_SDK = "10.9";

/**
 * Each check returns the words that follow "it has". `invalid-signature` reports a slice whose signer is unreadable.
 */
const CHECKS: readonly ((slice: SliceSignature) => string | false | undefined)[] = [
  ({ signer, status }) =>
    (signer ? !signer.developerId : status !== "invalid") && "no Developer ID signature",
  ({ signer }) => signer && signer.timestamp === undefined && "no secure timestamp",
  ({ type, cdhash, hardenedRuntime }) =>
    cdhash && type === "executable" && !hardenedRuntime && "no hardened runtime",
  ({ entitlements }) =>
    DEBUG_ENTITLEMENTS.some((key) => entitlements[key] === true) && "the get-task-allow entitlement",
  ({ macosSdk }) =>
    macosSdk &&
    macosSdk.localeCompare(OLDEST_SDK, "en", { numeric: true }) < 0 &&
    `the macOS ${macosSdk} SDK, older than ${OLDEST_SDK}`,
];

/** Static libraries and resource bundles need no signature, because they hold no code that can be run directly. */
function needsSignature({ type }: SliceSignature): boolean {
  return type !== undefined && type !== "object" && type !== "dsym";
}

function isChecked({ kind, role, status, slices }: Signature): boolean {
  // The notary service takes a disk image without a signature, but not a package.
  if (kind === "disk-image") return status !== "unsigned";
  return kind === "package" || role === undefined || slices.some(needsSignature);
}

const HELP = {
  code: 'sign a release build with `codesign --force --timestamp --options runtime --sign "Developer ID Application"`',
  package: 'sign it with `productsign --timestamp --sign "Developer ID Installer"`',
};

export const notNotarizable: Rule<SignatureFacts> = {
  id: "not-notarizable",
  severity: "error",
  summary:
    "Apple's notary service would refuse the code. Checked in a signed audit, and with `--notarizable`.",
  page: `Gatekeeper blocks a download that is not notarized, and one bad binary fails the whole submission. Every Mach-O
file, however deep in a bundle, a package or an archive inside either, must:

- be signed with a Developer ID Application certificate, and have a secure timestamp;
- have the hardened runtime, if it is an executable;
- lack the \`get-task-allow\` entitlement;
- be linked against the macOS 10.9 SDK or a later one.

\`\`\`diff
-codesign --sign "Apple Development" tool
+codesign --force --timestamp --options runtime --sign "Developer ID Application" tool
\`\`\`

A package must itself be signed with a Developer ID Installer certificate, and have a secure timestamp.

Passing does not show that the code was notarized, which only Apple can tell.`,

  *check(facts) {
    if (!facts.notarizable) return;
    for (const signature of withNested(facts.signature)) {
      if (!isChecked(signature)) continue;
      const reasons = CHECKS.flatMap((reasonOf) =>
        Array.from(bySlices(signature, reasonOf), ({ text, where }) => text + where),
      );
      // No other rule reports an invalid signature on a library or a resource as an error.
      const isLoose = !signature.inPayload && (signature.role === "library" || signature.role === "resource");
      if (isLoose && signature.status === "invalid") reasons.unshift("an invalid signature");
      if (reasons.length === 0) continue;
      yield {
        ...problemAt(facts, signature.path, `cannot be notarized: it has ${reasons.join("; ")}`),
        help: signature.kind === "package" ? HELP.package : HELP.code,
      };
    }
  },
};
