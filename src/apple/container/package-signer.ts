// Verifies who signed a flat package. The signed data is the checksum of the package's table of contents.
import { publicDecrypt } from "node:crypto";
import type { Signer } from "../../model/facts/signature.js";
import { describeSigner } from "../signature/signer.js";
import type { Trust } from "../signature/signer.js";
import { ensure, parsing } from "../support/invalid-code.js";
import { MAX_MESSAGE_BYTES } from "../support/limits.js";
import { digestNameOf, isSignedBy, keyOf } from "../trust/algorithms.js";
import { SUBJECT_FIELDS } from "../trust/certificate.js";
import type { Certificate } from "../trust/certificate.js";
import { chainOf } from "../trust/chain.js";
import { parseCertificates, verifySignedData } from "../trust/cms.js";
import type { SignedData } from "../trust/cms.js";
import { childrenOf, octetsOf, readDer } from "../trust/der.js";
import type { XarSignature } from "./xar.js";

const DEVELOPER_ID_INSTALLER = "1.2.840.113635.100.6.1.14";
const RSA_SHA256 = "1.2.840.113549.1.1.11";

interface VerifiedSignature {
  readonly leaf: Certificate;
  readonly certificates: readonly Certificate[];
  readonly cms?: SignedData;
}

/**
 * Verifies a PKCS #1 v1.5 signature whose digest is the checksum itself. `crypto.verify` cannot do this,
 * because it would hash the checksum again.
 */
function signsDigest(signature: Buffer, checksum: Buffer, algorithm: string, publicKey: Buffer): boolean {
  try {
    const info = publicDecrypt(keyOf(publicKey), signature);
    const element = readDer(info);
    const [identifier, digest, ...rest] = childrenOf(element);
    const isExact =
      element.raw.length === info.length &&
      rest.length === 0 &&
      childrenOf(identifier).every((part, index) => index === 0 || part.raw.toString("hex") === "0500");
    return isExact && digestNameOf(identifier) === algorithm && octetsOf(digest).equals(checksum);
  } catch {
    return false;
  }
}

function verifySignature(
  { style, bytes, certificates: listed }: XarSignature,
  checksum: Buffer,
  algorithm: string,
): VerifiedSignature {
  ensure(bytes.size <= MAX_MESSAGE_BYTES, `the package's signature has more than ${MAX_MESSAGE_BYTES} bytes`);
  const signature = bytes.read(0, bytes.size);
  const certificates = parsing("the package's list of certificates", () =>
    parseCertificates(listed.map((certificate) => readDer(certificate))),
  );
  if (style === "CMS") {
    const cms = verifySignedData("the CMS signature", signature, checksum);
    // A Mac shows the certificates that the table lists, so the signer must be among them.
    ensure(
      certificates.length === 0 ||
        certificates.some(({ fingerprint }) => fingerprint === cms.signer.fingerprint),
      "the CMS signature is not from the certificate that the package lists",
    );
    // The table's certificates are used only when the CMS omits the issuers, so that a damaged copy in the
    // CMS is noticed.
    return {
      leaf: cms.signer,
      certificates: cms.certificates.length > 1 ? cms.certificates : certificates,
      cms,
    };
  }
  const [leaf] = certificates;
  ensure(leaf, "the RSA signature has no certificate");
  // Tools other than Apple's may sign the checksum as ordinary data, which is equally strong.
  const isValid =
    signsDigest(signature, checksum, algorithm, leaf.publicKey) ||
    isSignedBy({ data: checksum, algorithm: RSA_SHA256, signature }, leaf.publicKey);
  ensure(isValid, "the RSA signature does not check against its certificate");
  return { leaf, certificates };
}

/**
 * Verifies a package's signatures. When it has both an RSA and a CMS signature, both must verify, and the
 * signer is taken from the CMS as in Apple's xar++.cpp.
 */
export async function verifyPackageSigner(
  signatures: readonly XarSignature[],
  checksum: Buffer,
  algorithm: string,
  trust: Trust,
): Promise<Signer> {
  const [verified] = ["CMS", "RSA"]
    .flatMap((style) => signatures.find((signature) => signature.style === style) ?? [])
    .map((signature) => verifySignature(signature, checksum, algorithm));
  ensure(verified, "the package's signature is neither RSA nor CMS");
  const { leaf, certificates, cms } = verified;
  const chain = chainOf(leaf, certificates, "signing packages", trust);
  const isFromApple = chain.trust.by === "apple";
  const identity = {
    teamId: isFromApple ? leaf.subjectFields.get(SUBJECT_FIELDS.OU) : undefined,
    developerId: isFromApple && leaf.extensions.has(DEVELOPER_ID_INSTALLER),
  };
  return describeSigner(chain, cms, identity, trust);
}
