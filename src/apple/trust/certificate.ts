// Parses X.509 certificates (RFC 5280). Node 20's `X509Certificate` is not used, because it exposes neither
// the extensions nor the encoded form of names.
import type { CertificateSummary } from "../../model/facts/signature.js";
import { digest } from "../support/digest.js";
import { ensure, uintAt } from "../support/invalid-code.js";
import { algorithmOf } from "./algorithms.js";
import type { Signed } from "./algorithms.js";
import {
  bitsOf,
  childrenOf,
  contextTag,
  octetsOf,
  oidOf,
  optionalField,
  readDer,
  TAG,
  tagged,
  textOf,
  timeOf,
} from "./der.js";
import type { Der } from "./der.js";

export interface Certificate {
  /** The common name. */
  readonly name: string;
  /** The certificate's SHA-256, in hex. */
  readonly fingerprint: string;
  /** The certificate's SHA-1, in hex. Requirements identify certificates by this hash. */
  readonly sha1: string;
  /** The encoded subject name. */
  readonly subject: Buffer;
  /** The encoded SubjectPublicKeyInfo. */
  readonly publicKey: Buffer;
  readonly notBefore: Date;
  readonly notAfter: Date;
  /** The first value of each part of the subject, by OID. */
  readonly subjectFields: ReadonlyMap<string, string>;
  /** The extensions, by OID. */
  readonly extensions: ReadonlyMap<string, { readonly critical: boolean; readonly value: Buffer }>;
  /**
   * The number of authorities allowed between this certificate and a leaf. It is undefined when this
   * certificate may not issue others.
   */
  readonly authorityDepth: number | undefined;
  /** Whether the key may sign data, as opposed to certificates. */
  readonly maySign: boolean;
  /** The OIDs of the extended key usage, or undefined when the certificate lacks that extension. */
  readonly purposes: readonly string[] | undefined;
  /** The issuer's signature on the certificate. A pinned root has none, because it is trusted without one. */
  readonly issuance?: { readonly issuer: Buffer; readonly serial: Buffer; readonly signed: Signed };
}

export const SUBJECT_FIELDS = {
  CN: "2.5.4.3",
  C: "2.5.4.6",
  L: "2.5.4.7",
  ST: "2.5.4.8",
  STREET: "2.5.4.9",
  O: "2.5.4.10",
  OU: "2.5.4.11",
  D: "2.5.4.13",
  UID: "0.9.2342.19200300.100.1.1",
} as const;

export const EXTENSIONS = {
  subjectKeyId: "2.5.29.14",
  keyUsage: "2.5.29.15",
  subjectAltName: "2.5.29.17",
  basicConstraints: "2.5.29.19",
  policies: "2.5.29.32",
  extendedKeyUsage: "2.5.29.37",
  authorityInfoAccess: "1.3.6.1.5.5.7.1.1",
} as const;

const DIGITAL_SIGNATURE = 0x80;
const KEY_CERT_SIGN = 0x04;

export function subjectFieldsOf(name: Der | undefined): Map<string, string> {
  const fields = childrenOf(name)
    .flatMap((set) => childrenOf(set, TAG.set))
    .map((field) => childrenOf(field));
  return new Map(fields.reverse().map(([type, value]) => [oidOf(type), textOf(value)]));
}

function extensionsOf(list: Der | undefined): Certificate["extensions"] {
  const entries = (list ? childrenOf(list) : []).map((extension) => {
    const [id, ...rest] = childrenOf(extension);
    const critical = rest[0]?.tag === TAG.boolean && rest[0].content[0] !== 0;
    return [oidOf(id), { critical, value: octetsOf(rest.at(-1)) }] as const;
  });
  const extensions = new Map(entries);
  ensure(extensions.size === entries.length, "a certificate has the same extension twice");
  return extensions;
}

export function extensionOf(certificate: Pick<Certificate, "extensions">, oid: string): Der | undefined {
  const extension = certificate.extensions.get(oid);
  return extension && readDer(extension.value);
}

function authorityDepthOf(constraints: Der | undefined): number | undefined {
  const [isAuthority, limit] = constraints ? childrenOf(constraints) : [];
  if (isAuthority?.tag !== TAG.boolean || !isAuthority.content[0]) return undefined;
  return limit ? uintAt(limit.content, 0, limit.content.length) : Infinity;
}

export function parseCertificate(element: Der): Certificate {
  const [body, algorithm, signature] = childrenOf(element);
  const fields = childrenOf(body);
  const [serial, , issuer, validity, subject, publicKey, ...optional] = fields.slice(
    fields[0]?.tag === contextTag(0) ? 1 : 0,
  );
  const [notBefore, notAfter] = childrenOf(validity);
  const subjectFields = subjectFieldsOf(subject);
  const extensions = extensionsOf(optionalField(optional, 3)[0]);
  const extension = (oid: string) => extensionOf({ extensions }, oid);
  const keyUsage = extension(EXTENSIONS.keyUsage);
  const usage = keyUsage ? uintAt(keyUsage.content, 1, 1) : 0xff;
  const purposes = extension(EXTENSIONS.extendedKeyUsage);
  return {
    name: subjectFields.get(SUBJECT_FIELDS.CN) ?? subjectFields.get(SUBJECT_FIELDS.O) ?? "(no name)",
    fingerprint: digest("sha256", element.raw).toString("hex"),
    sha1: digest("sha1", element.raw).toString("hex"),
    subject: tagged(subject, TAG.sequence).raw,
    publicKey: tagged(publicKey, TAG.sequence).raw,
    notBefore: timeOf(notBefore),
    notAfter: timeOf(notAfter),
    subjectFields,
    extensions,
    authorityDepth:
      usage & KEY_CERT_SIGN ? authorityDepthOf(extension(EXTENSIONS.basicConstraints)) : undefined,
    maySign: (usage & DIGITAL_SIGNATURE) !== 0,
    purposes: purposes && childrenOf(purposes).map(oidOf),
    issuance: {
      issuer: tagged(issuer, TAG.sequence).raw,
      serial: tagged(serial, TAG.integer).raw,
      signed: {
        data: tagged(body, TAG.sequence).raw,
        algorithm: algorithmOf(algorithm),
        signature: bitsOf(signature),
      },
    },
  };
}

export function isValidAt(certificate: Certificate, time: Date): boolean {
  return certificate.notBefore <= time && time <= certificate.notAfter;
}

export function summarize({ name, fingerprint, notBefore, notAfter }: Certificate): CertificateSummary {
  return { name, fingerprint, notBefore: notBefore.toISOString(), notAfter: notAfter.toISOString() };
}
