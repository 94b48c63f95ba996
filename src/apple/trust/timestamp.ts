// Verifies RFC 3161 timestamps, in which an authority signs the time together with a hash of the code's
// signature.
import { digest } from "../support/digest.js";
import { ensure, parsing } from "../support/invalid-code.js";
import { digestNameOf } from "./algorithms.js";
import { isValidAt } from "./certificate.js";
import { chainOf } from "./chain.js";
import type { Anchors, Chain } from "./chain.js";
import { verifySignedData } from "./cms.js";
import type { SignedData } from "./cms.js";
import { childrenOf, octetsOf, readDer, timeOf } from "./der.js";

const TIMESTAMP_TOKEN = "1.2.840.113549.1.9.16.2.14";
const TST_INFO = "1.2.840.113549.1.9.16.1.4";

function parseInfo(bytes: Buffer) {
  const [, , imprint, , time] = childrenOf(readDer(bytes));
  const [algorithm, hash] = childrenOf(imprint);
  return { digestName: digestNameOf(algorithm), hash: octetsOf(hash), time: timeOf(time) };
}

/**
 * Returns the time in a signature's timestamp and whether the timestamp's authority is trusted, or undefined
 * when there is no timestamp.
 */
export function verifyTimestamp(
  signed: SignedData,
  anchors: Anchors,
): { time: Date; trust: Chain["trust"] } | undefined {
  const [element] = signed.unsignedAttributes.get(TIMESTAMP_TOKEN) ?? [];
  if (!element) return undefined;
  const token = verifySignedData("the timestamp", element.raw);
  ensure(
    token.contentType === TST_INFO && token.signedAttributes.size > 0,
    "the timestamp is not a timestamp token",
  );
  const { digestName, hash, time } = parsing("the timestamp", () => parseInfo(token.content));
  ensure(hash.equals(digest(digestName, signed.signature)), "the timestamp was made for another signature");

  const { certificates, trust } = chainOf(token.signer, token.certificates, "timestamping", anchors);
  ensure(
    certificates.every((certificate) => isValidAt(certificate, time)),
    "the timestamp authority's certificate was not valid at the time that it attests",
  );
  // A pinned leaf that declares no purpose is trusted to sign code, but not to timestamp its own signature.
  if (!token.signer.purposes) {
    return { time, trust: { by: "nobody", reason: `"${token.signer.name}" is not a timestamp authority` } };
  }
  return { time, trust };
}
