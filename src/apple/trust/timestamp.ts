// RFC 3161: an authority signs the time and a hash of the code signature's value.
import { digest } from "../support/digest.js";
import { need, parsing } from "../support/invalid-code.js";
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

/** The time that a signature's timestamp attests, if it has one, and who vouches for its authority. */
export function verifyTimestamp(
  signed: SignedData,
  anchors: Anchors,
): { time: Date; trust: Chain["trust"] } | undefined {
  const [element] = signed.unsignedAttributes.get(TIMESTAMP_TOKEN) ?? [];
  if (!element) return undefined;
  const token = verifySignedData("the timestamp", element.raw);
  need(
    token.contentType === TST_INFO && token.signedAttributes.size > 0,
    "the timestamp is not a timestamp token",
  );
  const { digestName, hash, time } = parsing("the timestamp", () => parseInfo(token.content));
  need(hash.equals(digest(digestName, signed.signature)), "the timestamp was made for another signature");

  const { certificates, trust } = chainOf(token.signer, token.certificates, "timestamping", anchors);
  need(
    certificates.every((certificate) => isValidAt(certificate, time)),
    "the timestamp authority's certificate was not valid at the time that it attests",
  );
  // A pinned leaf that names no use is trusted with code, but may not vouch for its own time.
  if (!token.signer.purposes) {
    return { time, trust: { by: "nobody", reason: `"${token.signer.name}" is not a timestamp authority` } };
  }
  return { time, trust };
}
