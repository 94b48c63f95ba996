import type { Signer } from "../../model/facts/signature.js";
import { isSignedBy } from "./algorithms.js";
import { EXTENSIONS } from "./certificate.js";
import type { Certificate } from "./certificate.js";

export interface Anchors {
  /** Apple's roots. */
  readonly roots: readonly Certificate[];
  /** SHA-256 of other certificates that the user trusts. */
  readonly fingerprints: readonly string[];
}

export interface Chain {
  /** The leaf, then each certificate that provably issued the one before. */
  readonly certificates: readonly Certificate[];
  readonly trust: Signer["trust"];
}

export const PURPOSES = {
  "code signing": "1.3.6.1.5.5.7.3.3",
  "signing packages": "1.2.840.113635.100.4.13",
  timestamping: "1.3.6.1.5.5.7.3.8",
  "OCSP signing": "1.3.6.1.5.5.7.3.9",
} as const;
type Purpose = keyof typeof PURPOSES;

/** Beside Developer ID, the Mac App Store's developers and Apple's own software updates sign packages. */
const OTHER_PACKAGE_USES = ["1.2.840.113635.100.4.9", "1.2.840.113635.100.4.1"];

function allows(use: string, purpose: Purpose): boolean {
  return use === PURPOSES[purpose] || (purpose === "signing packages" && OTHER_PACKAGE_USES.includes(use));
}

/** Apple marks each kind of certificate with a critical extension of its own. */
const APPLE_EXTENSIONS = "1.2.840.113635.";
const KNOWN_EXTENSIONS: readonly string[] = Object.values(EXTENSIONS);

export function isIssuedBy({ issuance }: Certificate, issuer: Certificate): boolean {
  return (
    issuance !== undefined &&
    issuance.issuer.equals(issuer.subject) &&
    isSignedBy(issuance.signed, issuer.publicKey)
  );
}

function pathFrom(
  leaf: Certificate,
  carried: readonly Certificate[],
  roots: Anchors["roots"],
): Certificate[] {
  // A pinned root stands in only for one that is left out, so that a damaged copy does not go unnoticed.
  const leftOut = roots.filter(
    (root) =>
      !carried.some((other) => other.subject.equals(root.subject) || other.publicKey.equals(root.publicKey)),
  );
  const candidates = [...carried.filter((other) => isAmong(roots, other)), ...leftOut, ...carried];
  const path: Certificate[] = [];
  for (let next: Certificate | undefined = leaf; next;) {
    const current: Certificate = next;
    path.push(current);
    if (isAmong(roots, current)) break;
    next = candidates.find((issuer) => !isAmong(path, issuer) && isIssuedBy(current, issuer));
  }
  return path;
}

function isAmong(certificates: readonly Certificate[], certificate: Certificate | undefined): boolean {
  return certificates.some(({ fingerprint }) => fingerprint === certificate?.fingerprint);
}

/** Why a path from a leaf up to a trusted certificate may not be used for `purpose`. */
function misuseOf(path: readonly Certificate[], purpose: Purpose | undefined): string | undefined {
  for (const [height, certificate] of path.entries()) {
    const { name, authorityDepth, purposes, extensions } = certificate;
    if (height === 0) {
      // A certificate that the user pins by itself need not name any use.
      const allowed = !purpose || (purposes?.some((use) => allows(use, purpose)) ?? path.length === 1);
      if (!allowed || !certificate.maySign)
        return `"${name}" is not a certificate for ${purpose ?? "signing"}`;
    } else if (authorityDepth === undefined || authorityDepth < height - 1) {
      return `"${name}" may not issue the certificates below it`;
    }
    for (const [oid, { critical }] of extensions) {
      if (critical && !KNOWN_EXTENSIONS.includes(oid) && !oid.startsWith(APPLE_EXTENSIONS)) {
        return `"${name}" has the unknown critical extension ${oid}`;
      }
    }
  }
  return undefined;
}

function whyUnanchored(path: readonly Certificate[]): string {
  const top = path.at(-1);
  if (!top?.issuance?.issuer.equals(top.subject)) {
    return `the signature holds no certificate that issued "${top?.name}"`;
  }
  return path.length === 1
    ? `"${top.name}" is self-signed`
    : `its root, "${top.name}", is not one of Apple's root certificates`;
}

/**
 * Follows a leaf's issuers through the certificates that came with it. Dates are left to the caller, and so is the
 * leaf's use when no `purpose` is given.
 */
export function chainOf(
  leaf: Certificate,
  carried: readonly Certificate[],
  purpose: Purpose | undefined,
  anchors: Anchors,
): Chain {
  const certificates = pathFrom(leaf, carried, anchors.roots);
  const byApple = isAmong(anchors.roots, certificates.at(-1));
  const length = byApple
    ? certificates.length
    : certificates.findIndex(({ fingerprint }) => anchors.fingerprints.includes(fingerprint)) + 1;
  const reason = length > 0 ? misuseOf(certificates.slice(0, length), purpose) : whyUnanchored(certificates);
  return {
    certificates,
    trust: reason ? { by: "nobody", reason } : { by: byApple ? "apple" : "fingerprint" },
  };
}
