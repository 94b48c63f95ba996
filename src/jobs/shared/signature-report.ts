// Turns signatures into the rows and the `notChecked` lines of a report, for `verify` and `audit`.
import { whyInvalid } from "../../../rules/support/signature.js";
import { withNested, worstStatus } from "../../model/facts/signature.js";
import type { Signature } from "../../model/facts/signature.js";
import type { SignatureReport } from "../../model/reports/report.js";

const NAMES_LISTED = 3;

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
    notarization: signature.notarization,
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

/** Joins the first few names, as in "a, b, c and 4 more". */
export function someOf(names: readonly string[], listed = NAMES_LISTED): string {
  const more = names.length > listed ? ` and ${names.length - listed} more` : "";
  return names.slice(0, listed).join(", ") + more;
}

/** Code without a ticket may still be notarized, and a ticket cannot show that Apple has withdrawn it. */
function* notarizationCaveats(signatures: readonly Signature[]): Generator<string> {
  const hasSigner = ({ slices }: Signature) => slices.some(({ signer }) => signer);
  if (signatures.some((it) => it.notarization !== "stapled" && withNested(it).some(hasSigner))) {
    const hasTickets = signatures.some(({ notarization }) => notarization === "stapled");
    yield `whether Apple has notarized the code${hasTickets ? " that has no stapled ticket" : ""}`;
  }
  for (const { path, notarization, ticketReason } of signatures.flatMap(withNested)) {
    if (notarization === "stapled") yield "whether Apple has revoked a ticket since it was stapled";
    if (!notarization && ticketReason) yield `the ticket stapled to ${path}, as ${ticketReason}`;
  }
}

/** Returns what the signatures do not show, as clauses that follow "not checked:". */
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
  for (const caveat of notarizationCaveats(signatures)) caveats.add(caveat);
  if (signatures.some(({ codesign, kind }) => !codesign && kind !== "package")) {
    caveats.add("what codesign says, as it was not run");
  }
  const uncovered = all.flatMap((signature) => signature.uncovered);
  if (uncovered.length > 0) caveats.add(`what no seal covers: ${someOf(uncovered)}`);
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
