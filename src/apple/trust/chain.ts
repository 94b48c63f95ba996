// Builds a certificate chain from a leaf, and decides whether the chain is trusted.
import type { Signer } from "../../model/facts/signature.js";
import { isSignedBy } from "./algorithms.js";
import { EXTENSIONS } from "./certificate.js";
import type { Certificate } from "./certificate.js";

export interface Anchors {
  /** Apple's root certificates. */
  readonly roots: readonly Certificate[];
  /** The SHA-256 fingerprints of other certificates that the user trusts. */
  readonly fingerprints: readonly string[];
}

export interface Chain {
  /** The leaf comes first. Each later certificate is the verified issuer of the certificate before it. */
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

/**
 * Besides Developer ID certificates, those for Mac App Store developers and for Apple's software updates may
 * sign packages.
 */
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
  supplied: readonly Certificate[],
  roots: Anchors["roots"],
): Certificate[] {
  // A pinned root is used only when the signature omits that root, so that a damaged copy in the signature is
  // noticed.
  const omittedRoots = roots.filter(
    (root) =>
      !supplied.some((other) => other.subject.equals(root.subject) || other.publicKey.equals(root.publicKey)),
  );
  const candidates = [...supplied.filter((other) => isAmong(roots, other)), ...omittedRoots, ...supplied];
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

/**
 * Returns why a path from a leaf to a trusted certificate may not be used for `purpose`, or undefined when it
 * may.
 */
function usageFault(path: readonly Certificate[], purpose: Purpose | undefined): string | undefined {
  for (const [height, certificate] of path.entries()) {
    const { name, authorityDepth, purposes, extensions } = certificate;
    if (height === 0) {
      // A leaf that the user pins directly does not have to declare a purpose.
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
 * Follows a leaf's issuers through the certificates that came with it. The caller must check the dates, and
 * must also check the leaf's purpose when `purpose` is undefined.
 */
export function chainOf(
  leaf: Certificate,
  supplied: readonly Certificate[],
  purpose: Purpose | undefined,
  anchors: Anchors,
): Chain {
  const certificates = pathFrom(leaf, supplied, anchors.roots);
  const byApple = isAmong(anchors.roots, certificates.at(-1));
  const length = byApple
    ? certificates.length
    : certificates.findIndex(({ fingerprint }) => anchors.fingerprints.includes(fingerprint)) + 1;
  const reason =
    length > 0 ? usageFault(certificates.slice(0, length), purpose) : whyUnanchored(certificates);
  return {
    certificates,
    trust: reason ? { by: "nobody", reason } : { by: byApple ? "apple" : "fingerprint" },
  };
}
