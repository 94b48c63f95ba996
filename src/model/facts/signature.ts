// Defines the result of verifying a signature, from which the rules and the reports work.
import type { BinaryType } from "./archive.js";
import type { ContainerFields } from "./container.js";

/** The statuses of a signature, from best to worst. */
export const SIGNATURE_STATUSES = ["valid", "adhoc", "untrusted", "unsigned", "invalid"] as const;
export type SignatureStatus = (typeof SIGNATURE_STATUSES)[number];

export function worstStatus(statuses: readonly SignatureStatus[]): SignatureStatus {
  return SIGNATURE_STATUSES.findLast((status) => statuses.includes(status)) ?? "unsigned";
}

export type EntitlementValue = string | number | boolean | readonly EntitlementValue[] | Entitlements;
/** The entitlements of signed code, by key. */
export interface Entitlements {
  readonly [key: string]: EntitlementValue;
}

export interface CertificateSummary {
  /** The common name. */
  readonly name: string;
  /** The SHA-256 of the certificate, in lower-case hex. */
  readonly fingerprint: string;
  /** The start of the validity period. It is in ISO 8601, as `notAfter` is. */
  readonly notBefore: string;
  readonly notAfter: string;
}

export type Revocation =
  | { readonly status: "unchecked" | "good" }
  | { readonly status: "revoked"; readonly revokedAt: string }
  | { readonly status: "unknown"; readonly reason: string };

/** The signer of a CMS signature that verifies. */
export interface Signer {
  /** The leaf certificate, followed by each certificate that provably issued the one before it. */
  readonly certificates: readonly CertificateSummary[];
  readonly trust:
    | { readonly by: "apple" }
    | { readonly by: "fingerprint" }
    | { readonly by: "nobody"; readonly reason: string };
  /** The leaf's organizational unit. It is set only when Apple issued the leaf, because anyone can claim a team. */
  readonly teamId?: string | undefined;
  /** Whether the leaf is a Developer ID Application certificate from Apple. */
  readonly developerId: boolean;
  /** The time of signing, in ISO 8601. It is set only for a timestamp from a trusted authority. */
  readonly timestamp?: string | undefined;
  /** A certificate of the chain that is not valid today. It is set only when there is no trusted timestamp. */
  readonly outOfDate?: CertificateSummary | undefined;
  readonly revocation: Revocation;
}

/** The signature of one architecture of a Mach-O file, or a detached signature. */
export interface SliceSignature {
  /** The architecture is undefined for a detached signature, and for a file that is too malformed to tell. */
  readonly architecture?: string | undefined;
  readonly type?: BinaryType | undefined;
  readonly status: SignatureStatus;
  /** Why the status is `invalid`. */
  readonly fault?: string | undefined;
  readonly identifier?: string | undefined;
  /** The hash of the strongest code directory, cut to 20 bytes, in hex. */
  readonly cdhash?: string | undefined;
  /** Whether the slice has no code directory with a stronger hash than SHA-1. */
  readonly sha1Only?: boolean | undefined;
  readonly hardenedRuntime: boolean;
  /** The macOS SDK that the slice was linked against, such as "10.15". It is undefined for other platforms. */
  readonly macosSdk?: string | undefined;
  /** The entitlements. The object is empty when there are none, or when the signature does not cover them. */
  readonly entitlements: Entitlements;
  readonly signer?: Signer | undefined;
}

/** One difference between a bundle and its seal. */
export interface SealFault {
  /** The path from the root of the verified input. */
  readonly path: string;
  /** `refused` means that a Mac does not allow the file in a bundle, whether or not it was there at signing. */
  readonly change: "modified" | "missing" | "added" | "refused";
  /** The likely cause, if it can be determined. */
  readonly cause?: string | undefined;
  /** What to do, when there is more specific advice than "restore the bundle". */
  readonly remedy?: string | undefined;
  /** The files that the fault covers, when it is about a whole folder or a file that was moved. */
  readonly files?: readonly string[] | undefined;
}

/** Something that a Mac rejects or not, depending on how the code is unpacked. */
export interface UnpackingHazard {
  readonly path: string;
  readonly kind: "finder-info" | "resource-fork" | "unicode-form";
}

/** How to run Apple's tool. */
export interface Codesign {
  readonly executable: string;
  readonly timeoutMs?: number | undefined;
}

/** The result of running `codesign` on a Mac. */
export interface CodesignVerdict {
  readonly accepted: boolean;
  /** Set when `codesign` rejects what the portable verifier accepts, or reports another team. */
  readonly disagreement?: string | undefined;
  readonly teamId?: string | undefined;
  readonly authority: readonly string[];
  readonly entitlements: Entitlements;
}

/** What is known of one bundle, binary, package or disk image. */
export interface Signature extends ContainerFields {
  /** The path from the root of the verified input. A file in a nested zip has the path `inner.zip/path`. */
  readonly path: string;
  readonly kind: "binary" | "bundle" | "xcframework" | "package" | "disk-image";
  /**
   * How the enclosing bundle holds this code. `nested` code is sealed by its own signature, which must verify. A
   * `library` is named by an xcframework's manifest. A `resource` is sealed as plain files, if at all. Outermost code
   * has no role.
   */
  readonly role?: "nested" | "library" | "resource" | undefined;
  /** The worst status of the slices, or `invalid` when the code itself, its seal or its `nested` code has a fault. */
  readonly status: SignatureStatus;
  /** The path of the Mach-O file that `slices` describe, with links resolved. For a binary it equals `path`. */
  readonly executable?: string | undefined;
  readonly slices: readonly SliceSignature[];
  /** The reasons why the code is invalid, other than those in `slices` and `sealFaults`. */
  readonly faults: readonly string[];
  readonly sealFaults: readonly SealFault[];
  /** Where an xcframework's Info.plist and its contents disagree. */
  readonly manifestFaults: readonly string[];
  /** The files of the bundle that no seal covers, apart from Apple's usual files, and the links into the system. */
  readonly uncovered: readonly string[];
  readonly hazards?: readonly UnpackingHazard[] | undefined;
  /**
   * Set when the only fault of a bundle is that the ad hoc signature of its executable seals nothing, as the
   * linker's does. A Mac calls that invalid, but nothing was changed after signing.
   */
  readonly neverSealed?: boolean | undefined;
  readonly nested: readonly Signature[];
  readonly codesign?: CodesignVerdict | undefined;
}

/** Whether the code has no signer, because it is unsigned, ad hoc, or a bundle with only the linker's signature. */
export function lacksSigner({ status, neverSealed }: Signature): boolean {
  return status === "unsigned" || status === "adhoc" || neverSealed === true;
}

/** Returns a signature and all the signatures nested in it, outermost first. */
export function withNested(signature: Signature): Signature[] {
  return [signature, ...signature.nested.flatMap(withNested)];
}
