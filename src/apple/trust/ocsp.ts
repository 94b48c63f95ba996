// Asks a leaf's OCSP responder (RFC 6960) whether the leaf is revoked. Any failure gives the status
// "unknown".
import { request } from "undici";
import { createAgent } from "../../io/download.js";
import { isUrl } from "../../io/url.js";
import { messageOf } from "../../model/errors.js";
import type { Revocation } from "../../model/facts/signature.js";
import { digest } from "../support/digest.js";
import type { DigestName } from "../support/digest.js";
import { ensure, parsing } from "../support/invalid-code.js";
import { MAX_MESSAGE_BYTES, OCSP_TIMEOUT_MS } from "../support/limits.js";
import { algorithmOf, digestNameOf, isSignedBy } from "./algorithms.js";
import { extensionOf, EXTENSIONS, isValidAt } from "./certificate.js";
import type { Certificate } from "./certificate.js";
import { isIssuedBy, PURPOSES } from "./chain.js";
import { parseCertificates } from "./cms.js";
import {
  bitsOf,
  childrenOf,
  contextTag,
  encodeDer,
  implicitTag,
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

const OCSP_ACCESS = "1.3.6.1.5.5.7.48.1";
const BASIC_RESPONSE = "1.3.6.1.5.5.7.48.1.1";
/** The AlgorithmIdentifier of SHA-1, which is the only digest that every responder accepts. */
const SHA1 = Buffer.from("300906052b0e03021a0500", "hex");
const CLOCK_SKEW_MS = 5 * 60_000;
/** The time for which an answer without `nextUpdate` stays valid. */
const DEFAULT_LIFETIME_MS = 24 * 60 * 60_000;

function responderOf(leaf: Certificate): string {
  const access = extensionOf(leaf, EXTENSIONS.authorityInfoAccess);
  const url = (access ? childrenOf(access) : [])
    .map((entry) => childrenOf(entry))
    .filter(([method]) => oidOf(method) === OCSP_ACCESS)
    .map(([, location]) => textOf(location))
    .find(isUrl);
  ensure(url, "the certificate names no OCSP responder");
  return url;
}

/** Encodes the fields of a CertID that follow its algorithm. */
function certificateId(name: DigestName, leaf: Certificate, issuer: Certificate): Buffer {
  const key = bitsOf(childrenOf(readDer(issuer.publicKey))[1]);
  const hashes = [issuer.subject, key].map((bytes) => encodeDer(TAG.octetString, digest(name, bytes)));
  return Buffer.concat([...hashes, leaf.issuance?.serial ?? Buffer.alloc(0)]);
}

function requestFor(leaf: Certificate, issuer: Certificate): Buffer {
  const sequence = (...parts: Buffer[]) => encodeDer(TAG.sequence, ...parts);
  const requests = sequence(sequence(sequence(SHA1, certificateId("sha1", leaf, issuer))));
  return sequence(sequence(requests));
}

async function post(url: string, body: Buffer, timeoutMs: number): Promise<Buffer> {
  const dispatcher = createAgent();
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    const headers = { "content-type": "application/ocsp-request" };
    const response = await request(url, { method: "POST", headers, body, dispatcher, signal });
    ensure(response.statusCode === 200, `HTTP ${response.statusCode}`);
    let bytes = Buffer.alloc(0);
    for await (const chunk of response.body as AsyncIterable<Buffer>) {
      bytes = Buffer.concat([bytes, chunk]);
      ensure(bytes.length <= MAX_MESSAGE_BYTES, `more than ${MAX_MESSAGE_BYTES} bytes`);
    }
    return bytes;
  } catch (error) {
    throw new Error(
      `${url} gave no answer: ${signal.aborted ? `${timeoutMs / 1000} s passed` : messageOf(error)}`,
    );
  } finally {
    await dispatcher.destroy();
  }
}

/**
 * Returns the answers in a response, after checking that the issuer or a responder that it delegated to
 * signed them.
 */
function signedAnswers(bytes: Buffer, issuer: Certificate, now: Date): Der[][] {
  const response = parsing("the answer", () => childrenOf(readDer(bytes)));
  ensure(tagged(response[0], TAG.enumerated).content[0] === 0, "the responder refused the request");
  const [type, basic] = childrenOf(optionalField(response, 0)[0]);
  ensure(oidOf(type) === BASIC_RESPONSE, "the answer is of an unknown type");
  const [data, algorithm, signature, ...optional] = childrenOf(readDer(octetsOf(basic)));
  const signed = {
    data: tagged(data, TAG.sequence).raw,
    algorithm: algorithmOf(algorithm),
    signature: bitsOf(signature),
  };
  const delegates = parseCertificates(optionalField(optional, 0).flatMap((list) => childrenOf(list))).filter(
    (it) => it.purposes?.includes(PURPOSES["OCSP signing"]) && isValidAt(it, now) && isIssuedBy(it, issuer),
  );
  ensure(
    [issuer, ...delegates].some(({ publicKey }) => isSignedBy(signed, publicKey)),
    "the answer is not signed by the certificate's issuer, or by its responder",
  );
  return childrenOf(childrenOf(data).find(({ tag }) => tag === TAG.sequence)).map((answer) =>
    childrenOf(answer),
  );
}

function readResponse(bytes: Buffer, leaf: Certificate, issuer: Certificate, now: Date): Revocation {
  const answer = signedAnswers(bytes, issuer, now).find(([id]) => {
    const [algorithm, ...fields] = childrenOf(id);
    return Buffer.concat(fields.map(({ raw }) => raw)).equals(
      certificateId(digestNameOf(algorithm), leaf, issuer),
    );
  });
  ensure(answer, "the answer is about another certificate");
  const [, status, thisUpdate, ...optional] = answer;
  if (status?.tag === contextTag(1)) {
    return { status: "revoked", revokedAt: timeOf(childrenOf(status, status.tag)[0]).toISOString() };
  }
  ensure(status?.tag === implicitTag(0), "the responder does not know the certificate");
  const from = timeOf(thisUpdate).getTime();
  const [nextUpdate] = optionalField(optional, 0);
  const until = nextUpdate ? timeOf(nextUpdate).getTime() : from + DEFAULT_LIFETIME_MS;
  ensure(
    from - CLOCK_SKEW_MS <= now.getTime() && now.getTime() <= until + CLOCK_SKEW_MS,
    "the answer is out of date",
  );
  return { status: "good" };
}

/** Returns a function that checks revocation, and that sends only one request for each certificate. */
export function revocationChecker(timeoutMs = OCSP_TIMEOUT_MS) {
  const answers = new Map<string, Promise<Revocation>>();

  async function ask(leaf: Certificate, issuer: Certificate): Promise<Revocation> {
    try {
      const response = await post(responderOf(leaf), requestFor(leaf, issuer), timeoutMs);
      return readResponse(response, leaf, issuer, new Date());
    } catch (error) {
      return { status: "unknown", reason: messageOf(error) };
    }
  }

  return (leaf: Certificate, issuer: Certificate): Promise<Revocation> => {
    const answer = answers.get(leaf.fingerprint) ?? ask(leaf, issuer);
    answers.set(leaf.fingerprint, answer);
    return answer;
  };
}
