import { faultsOf } from "../../rules/support/signature.js";
import type { SignatureReport } from "../model/report.js";
import { withNested, worstStatus } from "../model/signature.js";
import type { Signature } from "../model/signature.js";

const NAMES_LISTED = 3;

function whyInvalid(signature: Signature): string | undefined {
  const { path: bundle, sealFaults } = signature;
  const inside = (path: string) => (path.startsWith(`${bundle}/`) ? path.slice(bundle.length + 1) : path);
  const reasons = [
    ...faultsOf(signature),
    ...sealFaults.map(({ path, change }) => `${change}: ${inside(path)}`),
  ];
  return reasons.length > 0 ? someOf(reasons) : undefined;
}

export function reportSignature(signature: Signature, input?: string): SignatureReport {
  const { path, kind, status, slices, codesign } = signature;
  const worst = worstStatus(slices.map((slice) => slice.status));
  const { signer, entitlements = {} } = slices.find((slice) => slice.status === worst) ?? {};
  return {
    path,
    input,
    kind,
    status,
    reason: whyInvalid(signature),
    teamId: status === "valid" ? signer?.teamId : undefined,
    authority: signer?.certificates.map(({ name }) => name) ?? [],
    fingerprint: signer?.certificates[0]?.fingerprint,
    timestamp: signer?.timestamp,
    revocation: signer?.revocation.status,
    entitlements,
    slices: slices.flatMap(({ architecture, status, cdhash }) =>
      architecture ? { architecture, status, cdhash } : [],
    ),
    codesign: codesign && {
      accepted: codesign.accepted,
      teamId: codesign.teamId,
      authority: [...codesign.authority],
      entitlements: codesign.entitlements,
    },
    nested: signature.nested.map((code) => reportSignature(code)),
  };
}

/** "a, b, c and 4 more". */
export function someOf(names: readonly string[], listed = NAMES_LISTED): string {
  const more = names.length > listed ? ` and ${names.length - listed} more` : "";
  return names.slice(0, listed).join(", ") + more;
}

/** What the signatures do not show, each as a clause that reads after "not checked:". */
export function signatureCaveats(signatures: readonly Signature[]): string[] {
  const all = signatures.flatMap(withNested);
  const signers = all.flatMap(({ slices }) => slices.flatMap(({ signer }) => signer ?? []));
  const caveats = new Set<string>();
  for (const { revocation, trust, certificates } of signers) {
    if (revocation.status === "unknown") {
      caveats.add(`revocation of "${certificates[0]?.name}", which is unknown: ${revocation.reason}`);
    } else if (revocation.status === "unchecked") {
      caveats.add(
        trust.by === "nobody"
          ? "revocation of untrusted certificates"
          : "revocation (`verify --online` checks it)",
      );
    }
  }
  if (signers.length > 0) caveats.add("whether Apple has notarized the code");
  if (signatures.some(({ codesign }) => !codesign)) caveats.add("what codesign says, as it was not run");
  const uncovered = all.flatMap((signature) => signature.uncovered);
  if (uncovered.length > 0)
    caveats.add(
      `files that a seal's own rules leave out, and what links out of a bundle lead to: ${someOf(uncovered)}`,
    );
  const weak = all.filter(({ slices }) =>
    slices.some(({ status, sha1Only }) => status === "valid" && sha1Only),
  );
  if (weak.length > 0) {
    caveats.add(
      `hash collisions in code that is signed with SHA-1 alone: ${someOf(weak.map(({ path }) => path))}`,
    );
  }
  return [...caveats];
}
