// Maps the OIDs of digest and signature algorithms to those of `node:crypto`, and verifies signatures with
// them.
import { createPublicKey, verify } from "node:crypto";
import type { KeyObject } from "node:crypto";
import type { DigestName } from "../support/digest.js";
import { ensure } from "../support/invalid-code.js";
import { childrenOf, oidOf } from "./der.js";
import type { Der } from "./der.js";

const DIGESTS = new Map<string, DigestName>([
  ["1.3.14.3.2.26", "sha1"],
  ["2.16.840.1.101.3.4.2.1", "sha256"],
  ["2.16.840.1.101.3.4.2.2", "sha384"],
  ["2.16.840.1.101.3.4.2.3", "sha512"],
]);

/**
 * Some entries have no digest, because CMS may name only the key's algorithm here and give the digest in
 * another field.
 */
const SIGNATURES = new Map<string, readonly [key: "rsa" | "ec", digest?: DigestName]>([
  ["1.2.840.113549.1.1.1", ["rsa"]],
  ["1.2.840.113549.1.1.5", ["rsa", "sha1"]],
  ["1.2.840.113549.1.1.11", ["rsa", "sha256"]],
  ["1.2.840.113549.1.1.12", ["rsa", "sha384"]],
  ["1.2.840.113549.1.1.13", ["rsa", "sha512"]],
  ["1.2.840.10045.2.1", ["ec"]],
  ["1.2.840.10045.4.1", ["ec", "sha1"]],
  ["1.2.840.10045.4.3.2", ["ec", "sha256"]],
  ["1.2.840.10045.4.3.3", ["ec", "sha384"]],
  ["1.2.840.10045.4.3.4", ["ec", "sha512"]],
]);

export interface Signed {
  readonly data: Buffer;
  /** The OID of the signature algorithm. */
  readonly algorithm: string;
  readonly digest?: DigestName | undefined;
  readonly signature: Buffer;
}

/** Returns the OID of an AlgorithmIdentifier. */
export function algorithmOf(element: Der | undefined): string {
  return oidOf(childrenOf(element)[0]);
}

export function digestNameOf(element: Der | undefined): DigestName {
  const name = DIGESTS.get(algorithmOf(element));
  ensure(name, `the digest ${algorithmOf(element)} is not supported`);
  return name;
}

/**
 * Keys are cached because parsing a key costs more than verifying a signature with it, and the same few keys
 * sign every slice.
 */
const parsedKeys = new Map<string, KeyObject>();
const MAX_PARSED_KEYS = 64;

/** Parses a SubjectPublicKeyInfo, and throws when it is malformed. */
export function keyOf(publicKey: Buffer): KeyObject {
  const text = publicKey.toString("latin1");
  const key = parsedKeys.get(text) ?? createPublicKey({ key: publicKey, format: "der", type: "spki" });
  if (parsedKeys.size >= MAX_PARSED_KEYS) parsedKeys.clear();
  parsedKeys.set(text, key);
  return key;
}

/**
 * Returns whether the signature verifies against `publicKey`, which is a SubjectPublicKeyInfo. An unsupported
 * algorithm or key gives false.
 */
export function isSignedBy(signed: Signed, publicKey: Buffer): boolean {
  const [keyType, digest = signed.digest] = SIGNATURES.get(signed.algorithm) ?? [];
  if (!keyType || !digest) return false;
  try {
    const key = keyOf(publicKey);
    return key.asymmetricKeyType === keyType && verify(digest, signed.data, key, signed.signature);
  } catch {
    return false;
  }
}
