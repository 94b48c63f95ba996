// Flat packages, disk images and tickets, signed as Apple's tools sign them.
import { generateKeyPairSync, privateEncrypt, sign } from "node:crypto";
import { deflateSync, gzipSync } from "node:zlib";
import { authority } from "./audit.js";
import { certify, digestInfo, hashOf, sequence, signDetached, USES } from "./authority.js";
import { blob, signatureParts, superBlob } from "./signed.js";
import { cpioOf } from "./tar.js";

const RSA_BYTES = 128;
const CMS_ROOM = 4096;
/** Making a key is slow, so all installers share one, and a short one. */
const keys = generateKeyPairSync("rsa", { modulusLength: 8 * RSA_BYTES });

/** An identity like a Developer ID Installer. */
export function installer(options = {}) {
  const marks = ["1.2.840.113635.100.6.1.14"];
  return authority.developer({
    name: "Developer ID Installer: Example",
    uses: [USES.packages],
    marks,
    keys,
    ...options,
  });
}

export function notary(options = {}) {
  const marks = ["1.2.840.113635.100.6.1.30"];
  return certify({ name: "Ticket Signing", issuer: authority.intermediate, uses: [], marks, ...options });
}

const little = (...words) => Buffer.from(Uint32Array.from(words).buffer);
const appleNotary = notary();

/** A ticket that lists hashes, each in hex. */
export function ticketOf(
  hashes,
  { signer = appleNotary, version = 1, listVersion = 2, time = "2024-05-06" } = {},
) {
  const chain = sequence(...signer.chain.slice(0, 2));
  const list = Buffer.concat([
    Buffer.from("g8tk"),
    little(listVersion | (20 << 16), hashes.length, 0, Date.parse(time) / 1000, 0),
    ...hashes.map((hash) => Buffer.from(`02${hash}`, "hex")),
  ]);
  const data = Buffer.concat([Buffer.from("s8ch"), little(version, chain.length, list.length), chain, list]);
  return Buffer.concat([data, sign("sha256", data, signer.privateKey)], data.length + 73);
}

/** The members of a component package that installs `files`. */
export function component(files) {
  return { PackageInfo: "<pkg-info/>", Payload: gzipSync(cpioOf(files)) };
}

/**
 * A xar of `members`, by name, where an object is a folder. Text is compressed, and bytes are stored. `styles` are
 * the signatures that an `identity` makes, and `edit` changes the table's XML before it is signed.
 */
export function packageOf(
  members,
  { identity, styles = ["RSA", "CMS"], digest = "sha1", edit = (xml) => xml } = {},
) {
  let offset = 0;
  const range = (size, name = "size") =>
    `<offset>${(offset += size) - size}</offset><${name}>${size}</${name}>`;
  const heap = [];
  function fileXml([name, content]) {
    if (typeof content !== "string" && !Buffer.isBuffer(content)) {
      return `<file><name>${name}</name><type>directory</type>${Object.entries(content).map(fileXml).join("")}</file>`;
    }
    const [bytes, encoding] = Buffer.isBuffer(content)
      ? [content, "octet-stream"]
      : [deflateSync(content), "x-gzip"];
    heap.push(bytes);
    const checksum = `<archived-checksum style="${digest}">${hashOf(digest, bytes).toString("hex")}</archived-checksum>`;
    const data = `${range(bytes.length, "length")}<size>${content.length}</size><encoding style="application/${encoding}"/>`;
    return `<file><name>${name}</name><type>file</type><data>${data}${checksum}</data></file>`;
  }
  function signatureXml(style) {
    const certificates = identity.chain.map(
      (it) => `<X509Certificate>${it.toString("base64")}</X509Certificate>`,
    );
    const [tag, size] = style === "RSA" ? ["signature", RSA_BYTES] : ["x-signature", CMS_ROOM];
    return `<${tag} style="${style}">${range(size)}<KeyInfo><X509Data>${certificates.join("")}</X509Data></KeyInfo></${tag}>`;
  }

  const made = identity ? styles : [];
  const parts = [
    `<checksum style="${digest}">${range(hashOf(digest, "").length)}</checksum>`,
    ...made.map(signatureXml),
    ...Object.entries(members).map(fileXml),
  ];
  const xml = Buffer.from(
    edit(`<?xml version="1.0" encoding="UTF-8"?><xar><toc>${parts.join("")}</toc></xar>`),
  );
  const table = deflateSync(xml);
  const checksum = hashOf(digest, table);
  const signatures = made.map((style) =>
    style === "RSA"
      ? privateEncrypt(identity.privateKey, digestInfo(digest, checksum))
      : Buffer.concat([signDetached(identity, checksum)], CMS_ROOM),
  );
  const header = Buffer.alloc(28);
  header.write("xar!\0\x1c\0\x01");
  header.writeUInt32BE(table.length, 12);
  header.writeUInt32BE(xml.length, 20);
  header.writeUInt32BE({ sha1: 1, md5: 2, sha256: 3 }[digest], 24);
  return Buffer.concat([header, table, checksum, ...signatures, ...heap]);
}

/** Where a package's heap starts. The table's checksum comes first, and then the signatures. */
export const heapOf = (pkg) => 28 + pkg.readUInt32BE(12);

/** The package with a ticket after it, by default one that lists it. */
export function stapled(pkg, ticket = ticketOf([pkg.toString("hex", heapOf(pkg), heapOf(pkg) + 20)])) {
  const record = (type, length) => Buffer.concat([Buffer.from("t8lr"), little(1 | (type << 16), length, 0)]);
  return Buffer.concat([pkg, record(1, 0), ticket, record(2, ticket.length)]);
}

/** A disk image of any `data`. `signing` is as in signed.ts, and `ticket` makes one from the image's cdhash. */
export function diskImageOf(data, { ticket, ...signing } = {}) {
  const trailer = Buffer.alloc(512);
  trailer.write("koly\0\0\0\x04\0\0\x02\0");
  if (!signing.identity) return Buffer.concat([data, trailer]);
  trailer.writeUInt32BE(data.length, 300);
  const parts = signatureParts(data, 0, { bundleParts: [[6, trailer]], ...signing });
  if (ticket)
    parts.set(0x10002, blob(0xfade0b01, ticket(hashOf("sha256", parts.get(0)).toString("hex", 0, 20))));
  const signature = superBlob(parts);
  trailer.writeUInt32BE(signature.length, 308);
  return Buffer.concat([data, signature, trailer]);
}
