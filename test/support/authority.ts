// Certificates, CMS signatures and timestamps from a throwaway authority. No tool is needed.
import { createHash, generateKeyPairSync, sign } from "node:crypto";
import { parseCertificate } from "../../src/apple/trust/certificate.js";
import { encodeDer as der, readDer } from "../../src/apple/trust/der.js";
import { APPLE_ROOTS } from "../../src/apple/trust/roots.js";

export const TEAM = "ABCDE12345";
export const USES = {
  code: "1.3.6.1.5.5.7.3.3",
  timestamps: "1.3.6.1.5.5.7.3.8",
  packages: "1.2.840.113635.100.4.13",
  server: "1.3.6.1.5.5.7.3.1",
};
export const DEVELOPER_ID = "1.2.840.113635.100.6.1.13";

export const hashOf = (name, bytes) => createHash(name).update(bytes).digest();
export const sequence = (...parts) => der(0x30, ...parts);
const set = (...parts) => der(0x31, ...parts.sort(Buffer.compare));
const octets = (bytes) => der(0x04, bytes);
const integer = (n) => der(0x02, Buffer.from(n < 128 ? [n] : [1, n >> 8, n & 0xff]));
const TRUE = der(0x01, Buffer.of(0xff));
const time = (date) => der(0x18, Buffer.from(new Date(date).toISOString().replace(/[-:T]|\.\d+/g, "")));

function oid(text) {
  const [first, second, ...rest] = text.split(".").map(Number);
  const digits = (arc, last = true) => [
    ...(arc >= 128 ? digits(Math.floor(arc / 128), false) : []),
    (arc % 128) | (last ? 0 : 0x80),
  ];
  return der(0x06, Buffer.from([first * 40 + second, ...rest].flatMap((arc) => digits(arc))));
}

const DIGESTS = { sha1: "1.3.14.3.2.26", sha256: "2.16.840.1.101.3.4.2.1" };
const SHA256 = sequence(oid(DIGESTS.sha256));
const ECDSA_SHA256 = sequence(oid("1.2.840.10045.4.3.2"));
const RSA = sequence(oid("1.2.840.113549.1.1.1"));
const attribute = (type, ...values) => sequence(oid(type), set(...values));
const extension = (type, value) => sequence(oid(type), TRUE, octets(value));
let serials = 0;

/**
 * A key and its certificate, self-signed unless it has an `issuer`. `chain` is the certificate and all above it.
 * `authority` is true, or the most authorities that may lie below. `marks` are the OIDs of empty extensions.
 */
export function certify({
  name,
  team,
  issuer,
  authority = false,
  uses = authority === false ? [USES.code] : [],
  marks = [],
  notBefore = "2020-01-01",
  notAfter = "2120-01-01",
  keys: { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" }),
}) {
  const field = (type, text) => (text ? [set(sequence(oid(type), der(0x0c, Buffer.from(text))))] : []);
  const subject = sequence(...field("2.5.4.3", name), ...field("2.5.4.11", team));
  const serial = integer(++serials);
  const constraints = authority === false ? [] : authority === true ? [TRUE] : [TRUE, integer(authority)];
  const extensions = [
    extension("2.5.29.19", sequence(...constraints)),
    ...(uses.length > 0 ? [extension("2.5.29.37", sequence(...uses.map(oid)))] : []),
    ...marks.map((mark) => extension(mark, der(0x05))),
  ];
  const body = sequence(
    der(0xa0, integer(2)),
    serial,
    ECDSA_SHA256,
    issuer?.subject ?? subject,
    sequence(time(notBefore), time(notAfter)),
    subject,
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(...extensions)),
  );
  const signature = sign("sha256", body, issuer?.privateKey ?? privateKey);
  const certificate = sequence(body, ECDSA_SHA256, der(0x03, Buffer.of(0), signature));
  return {
    team,
    subject,
    privateKey,
    certificate,
    id: sequence(issuer?.subject ?? subject, serial),
    chain: [certificate, ...(issuer?.chain ?? [])],
    fingerprint: hashOf("sha256", certificate).toString("hex"),
  };
}

function signedData(identity, { type, content, embed, attributes = [], stamp }) {
  const signed = set(
    attribute("1.2.840.113549.1.9.3", oid(type)),
    attribute("1.2.840.113549.1.9.4", octets(hashOf("sha256", content))),
    ...attributes,
  );
  const signature = sign("sha256", signed, identity.privateKey);
  const signer = sequence(
    integer(1),
    identity.id,
    SHA256,
    Buffer.concat([Buffer.of(0xa0), signed.subarray(1)]),
    identity.privateKey.asymmetricKeyType === "rsa" ? RSA : ECDSA_SHA256,
    octets(signature),
    ...(stamp ? [der(0xa1, attribute("1.2.840.113549.1.9.16.2.14", stamp(signature)))] : []),
  );
  const payload = sequence(oid(type), ...(embed ? [der(0xa0, octets(content))] : []));
  const data = sequence(integer(1), set(SHA256), payload, der(0xa0, ...identity.chain), set(signer));
  return sequence(oid("1.2.840.113549.1.7.2"), der(0xa0, data));
}

/** Gives the function that makes an authority's timestamp token for a signature's value. */
export function stampedBy(authority, at = "2024-05-06T07:08:09Z") {
  return (signature) => {
    const imprint = sequence(SHA256, octets(hashOf("sha256", signature)));
    const content = sequence(integer(1), oid("1.2.3"), imprint, integer(1), time(at));
    return signedData(authority, { type: "1.2.840.113549.1.9.16.1.4", content, embed: true });
  };
}

/** A detached CMS signature of any bytes, with the identity's timestamp. */
export function signDetached(identity, content) {
  return signedData(identity, { type: "1.2.840.113549.1.7.1", content, stamp: identity.stamp });
}

/** What an RSA signature of a digest holds. */
export function digestInfo(name, digest) {
  return sequence(sequence(oid(DIGESTS[name]), der(0x05)), octets(digest));
}

/** Signs code directories, each `{ bytes, digest }`, as codesign does. */
export function signDirectories(identity, directories, stamp) {
  const hashes = directories.map(({ bytes, digest }) =>
    sequence(oid(DIGESTS[digest]), octets(hashOf(digest, bytes))),
  );
  const attributes = [attribute("1.2.840.113635.100.9.2", ...hashes)];
  return signedData(identity, {
    type: "1.2.840.113549.1.7.1",
    content: directories[0].bytes,
    attributes,
    stamp,
  });
}

/**
 * A root with an intermediate and a timestamp authority. `developer()` gives an identity like a Developer ID, which
 * timestamps what it signs. Pinning its `fingerprint` makes that valid, but with no team and no Developer ID.
 */
export function testAuthority(name = "Test Root") {
  const root = certify({ name, authority: true });
  const intermediate = certify({ name: "Test Developer Authority", issuer: root, authority: 0 });
  const clock = certify({ name: "Test Timestamps", issuer: root, uses: [USES.timestamps] });
  const developer = ({ team = TEAM, ...rest } = {}) => ({
    ...certify({
      name: `Developer ID Application: Example (${team})`,
      team,
      issuer: intermediate,
      marks: [DEVELOPER_ID],
      ...rest,
    }),
    stamp: stampedBy(clock),
  });
  return { root, intermediate, clock, developer, fingerprint: root.fingerprint };
}

/** Counts a certificate among Apple's roots, for the code of src/ that this test file imports. */
export function trustAsApple(certificate) {
  APPLE_ROOTS.push(parseCertificate(readDer(certificate)));
}

/**
 * A `testAuthority` that passes for Apple, so that its developers have a team and can be notarized. It holds for
 * the library in this process alone: the built command has no way to be given another root.
 */
export function appleAuthority() {
  const authority = testAuthority();
  trustAsApple(authority.root.certificate);
  return authority;
}
