import type { BinaryType } from "./archive.js";
import type { ContainerFields } from "./container.js";

/** From best to worst. */
export const SIGNATURE_STATUSES = ["valid", "adhoc", "untrusted", "unsigned", "invalid"] as const;
export type SignatureStatus = (typeof SIGNATURE_STATUSES)[number];

export function worstStatus(statuses: readonly SignatureStatus[]): SignatureStatus {
  return SIGNATURE_STATUSES.findLast((status) => statuses.includes(status)) ?? "unsigned";
}

export type EntitlementValue = string | number | boolean | readonly EntitlementValue[] | Entitlements;
export interface Entitlements {
  readonly [key: string]: EntitlementValue;
}

export interface CertificateSummary {
  /** The common name. */
  readonly name: string;
  /** SHA-256 of the certificate, in lower-case hex. */
  readonly fingerprint: string;
  /** ISO 8601. */
  readonly notBefore: string;
  readonly notAfter: string;
}

export type Revocation =
  | { readonly status: "unchecked" | "good" }
  | { readonly status: "revoked"; readonly revokedAt: string }
  | { readonly status: "unknown"; readonly reason: string };

/** Whoever made a CMS signature that checks. */
export interface Signer {
  /** The leaf, then each certificate that provably issued the one before. */
  readonly certificates: readonly CertificateSummary[];
  readonly trust:
    | { readonly by: "apple" }
    | { readonly by: "fingerprint" }
    | { readonly by: "nobody"; readonly reason: string };
  /** The leaf's organizational unit. Unset unless Apple issued the leaf, as anyone can claim a team. */
  readonly teamId?: string | undefined;
  /** Whether the leaf is a Developer ID Application certificate from Apple. */
  readonly developerId: boolean;
  /** ISO 8601. Set only for a timestamp from a trusted authority. */
  readonly timestamp?: string | undefined;
  /** A certificate of the chain that is not valid today, when there is no such timestamp. */
  readonly outOfDate?: CertificateSummary | undefined;
  readonly revocation: Revocation;
}

/** The signature of one architecture of a Mach-O file, or a detached signature. */
export interface SliceSignature {
  /** Unset for a detached signature, and for a file too malformed to tell. */
  readonly architecture?: string | undefined;
  readonly type?: BinaryType | undefined;
  readonly status: SignatureStatus;
  /** Why the status is `invalid`. */
  readonly fault?: string | undefined;
  readonly identifier?: string | undefined;
  /** Of the strongest code directory, cut to 20 bytes, in hex. */
  readonly cdhash?: string | undefined;
  /** Whether it has no code directory with a stronger hash. */
  readonly sha1Only?: boolean | undefined;
  readonly hardenedRuntime: boolean;
  /** The macOS SDK that it was linked against, such as "10.15". Unset for other platforms. */
  readonly macosSdk?: string | undefined;
  /** Empty when there are none, or when they are not signed. */
  readonly entitlements: Entitlements;
  readonly signer?: Signer | undefined;
}

/** One difference between a bundle and its seal. */
export interface SealFault {
  /** From the root of the verified input. */
  readonly path: string;
  /** `refused`: a Mac does not allow it in a bundle, whether or not it was there at signing. */
  readonly change: "modified" | "missing" | "added" | "refused";
  /** The likely cause, when one can be told. */
  readonly cause?: string | undefined;
  /** What to do, when that is known better than "restore the bundle". */
  readonly remedy?: string | undefined;
  /** The files that it stands for, when it is about a whole folder or a file that was moved. */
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

/** What `codesign` said, on a Mac. */
export interface CodesignVerdict {
  readonly accepted: boolean;
  /** Set when it rejects what the portable verifier accepts, or sees another team. */
  readonly objection?: string | undefined;
  readonly teamId?: string | undefined;
  readonly authority: readonly string[];
  readonly entitlements: Entitlements;
}

/** What is known of one bundle, binary, package or disk image. */
export interface Signature extends ContainerFields {
  /** From the root of the verified input. A file of a zip inside it is `inner.zip/path`. */
  readonly path: string;
  readonly kind: "binary" | "bundle" | "xcframework" | "package" | "disk-image";
  /**
   * How the bundle around it holds it. `nested`: sealed by its signature, which must check. `library`: named by
   * an xcframework's manifest. `resource`: sealed as plain files, if at all. Unset for outermost code.
   */
  readonly role?: "nested" | "library" | "resource" | undefined;
  /** The worst of its slices, or `invalid` when it has a fault of its own, of its seal or of `nested` code. */
  readonly status: SignatureStatus;
  /** The path, with no link in it, of the Mach-O file that `slices` describe: `path` itself for a binary. */
  readonly executable?: string | undefined;
  readonly slices: readonly SliceSignature[];
  /** What makes it invalid, beyond its slices and the files of its seal. */
  readonly faults: readonly string[];
  readonly sealFaults: readonly SealFault[];
  /** Where an xcframework's Info.plist and its contents disagree. */
  readonly manifestFaults: readonly string[];
  /** What lies in the bundle and no seal covers, beyond Apple's usual files, and links into the system. */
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

/** Whether no signer has signed the code: it is unsigned, ad hoc, or a bundle as the linker left it. */
export function lacksSigner({ status, neverSealed }: Signature): boolean {
  return status === "unsigned" || status === "adhoc" || neverSealed === true;
}

/** A signature and all that lie inside it, outermost first. */
export function withNested(signature: Signature): Signature[] {
  return [signature, ...signature.nested.flatMap(withNested)];
}
