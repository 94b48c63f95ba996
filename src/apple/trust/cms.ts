// Verifies CMS SignedData (RFC 5652) with a single signer, as code signatures and timestamp tokens use it.
import { digest } from "../support/digest.js";
import { ensure, parsing } from "../support/invalid-code.js";
import { MAX_CERTIFICATES, MAX_MESSAGE_BYTES } from "../support/limits.js";
import { algorithmOf, digestNameOf, isSignedBy } from "./algorithms.js";
import { extensionOf, EXTENSIONS, parseCertificate } from "./certificate.js";
import type { Certificate } from "./certificate.js";
import { childrenOf, contextTag, implicitTag, octetsOf, oidOf, optionalField, readDer, TAG } from "./der.js";
import type { Der } from "./der.js";

/** The values of each attribute, by OID. */
export type Attributes = ReadonlyMap<string, readonly Der[]>;

export interface SignedData {
  readonly contentType: string;
  readonly content: Buffer;
  readonly signer: Certificate;
  readonly certificates: readonly Certificate[];
  readonly signature: Buffer;
  readonly signedAttributes: Attributes;
  readonly unsignedAttributes: Attributes;
}

const SIGNED_DATA = "1.2.840.113549.1.7.2";
const CONTENT_TYPE = "1.2.840.113549.1.9.3";
const MESSAGE_DIGEST = "1.2.840.113549.1.9.4";

function attributesOf(elements: readonly Der[]): Attributes {
  const attributes = new Map(
    elements.map((element) => {
      const [type, values] = childrenOf(element);
      return [oidOf(type), childrenOf(values, TAG.set)];
    }),
  );
  ensure(attributes.size === elements.length, "it has the same attribute twice");
  return attributes;
}

export function parseCertificates(elements: readonly Der[]): Certificate[] {
  ensure(elements.length <= MAX_CERTIFICATES, `it has more than ${MAX_CERTIFICATES} certificates`);
  return elements.map(parseCertificate);
}

function isNamedBy(id: Der | undefined, certificate: Certificate): boolean {
  if (id?.tag === implicitTag(0)) {
    return extensionOf(certificate, EXTENSIONS.subjectKeyId)?.content.equals(id.content) ?? false;
  }
  const [issuer, serial] = childrenOf(id);
  const { issuance } = certificate;
  return Boolean(issuance && issuer?.raw.equals(issuance.issuer) && serial?.raw.equals(issuance.serial));
}

function parseSignedData(bytes: Buffer, detached: Buffer | undefined) {
  ensure(bytes.length <= MAX_MESSAGE_BYTES, `it has more than ${MAX_MESSAGE_BYTES} bytes`);
  const message = childrenOf(readDer(bytes));
  ensure(oidOf(message[0]) === SIGNED_DATA, "it is not signed data");
  const [, , encapsulated, ...fields] = childrenOf(optionalField(message, 0)[0]);
  const payload = childrenOf(encapsulated);
  const certificates = parseCertificates(optionalField(fields, 0));
  const signers = childrenOf(fields.at(-1), TAG.set);
  ensure(signers.length === 1, "it must have exactly one signer");

  const [, id, digestAlgorithm, ...rest] = childrenOf(signers[0]);
  const attributeSet = rest[0]?.tag === contextTag(0) ? rest.shift() : undefined;
  const [algorithm, signature, ...unsigned] = rest;
  const signer = certificates.find((certificate) => isNamedBy(id, certificate));
  ensure(signer, "it lacks its signer's certificate");
  const data: SignedData = {
    contentType: oidOf(payload[0]),
    content: detached ?? octetsOf(optionalField(payload, 0)[0]),
    signer,
    certificates,
    signature: octetsOf(signature),
    signedAttributes: attributesOf(attributeSet ? childrenOf(attributeSet, attributeSet.tag) : []),
    unsignedAttributes: attributesOf(optionalField(unsigned, 1)),
  };
  const signed = {
    // Attributes are stored under the tag [0], but are signed under the SET tag.
    data: attributeSet ? Buffer.concat([Buffer.of(TAG.set), attributeSet.raw.subarray(1)]) : data.content,
    algorithm: algorithmOf(algorithm),
    digest: digestNameOf(digestAlgorithm),
    signature: data.signature,
  };
  const claims = attributeSet && {
    contentType: oidOf(data.signedAttributes.get(CONTENT_TYPE)?.[0]),
    digest: octetsOf(data.signedAttributes.get(MESSAGE_DIGEST)?.[0]),
  };
  return { data, signed, claims };
}

/**
 * Checks that the signer's key signed the content, which is `detached` or else is inside the message. Whether
 * the signer is trusted is not checked. `what` names the message in errors.
 */
export function verifySignedData(what: string, bytes: Buffer, detached?: Buffer): SignedData {
  const { data, signed, claims } = parsing(what, () => parseSignedData(bytes, detached));
  ensure(isSignedBy(signed, data.signer.publicKey), `${what} does not check against its certificate`);
  ensure(
    !claims ||
      (claims.contentType === data.contentType && claims.digest.equals(digest(signed.digest, data.content))),
    `${what} was made for other content`,
  );
  return data;
}
