// Certificates, CMS signatures, timestamps and OCSP answers from OpenSSL, so that none of our code has made them.
import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { childrenOf, encodeDer, readDer } from "../../src/apple/trust/der.js";

const TIMESTAMP_ATTRIBUTE = Buffer.from("060b2a864886f70d010910020e", "hex");
const KEYS = { rsa: ["rsa:2048"], ec: ["ec", "-pkeyopt", "ec_paramgen_curve:P-256"] };
const TSA_CONFIG = `[tsa]
default_tsa = main
[main]
serial = tsa.serial
default_policy = 1.2.3
digests = sha256
signer_digest = sha1
`;

export const AUTHORITY = ["basicConstraints=critical,CA:true", "keyUsage=critical,keyCertSign"];
export const leafFor = (use) => ["keyUsage=critical,digitalSignature", `extendedKeyUsage=critical,${use}`];

/** Adds an element to the last child of the last child..., `depth` levels down. */
function appended(element, depth, addition) {
  const children = childrenOf(element, element.tag);
  const last =
    depth === 0 ? [children.at(-1).raw, addition] : [appended(children.at(-1), depth - 1, addition)];
  return encodeDer(element.tag, ...children.slice(0, -1).map(({ raw }) => raw), ...last);
}

/** OpenSSL at work in a folder of its own, until `close`. */
export function openssl() {
  const cwd = mkdtempSync(join(tmpdir(), "audit-openssl-"));
  const run = (args, input) => execFileSync("openssl", args.flat(), { cwd, input, stdio: "pipe" });
  const write = (name, content) => (writeFileSync(join(cwd, name), content), name);
  const keyOf = ({ file }) => `${file}.key`;
  const chainOf = ({ issuer }) => (issuer ? readFileSync(join(cwd, issuer.file)) + chainOf(issuer) : "");
  const carrying = (flag, identity) => (identity.issuer ? [flag, write("chain.pem", chainOf(identity))] : []);
  let serial = 0x10;

  /** Self-signed unless it has an `issuer`. */
  function certify(subject, { issuer, extensions = leafFor("codeSigning"), key = "ec" } = {}) {
    const file = `${++serial}.pem`;
    run([
      ["req", "-x509", "-config", write("empty.cnf", ""), "-nodes", "-newkey", ...KEYS[key]],
      ["-subj", subject, "-set_serial", String(serial), "-keyout", keyOf({ file }), "-out", file],
      issuer ? ["-CA", issuer.file, "-CAkey", keyOf(issuer)] : [],
      extensions.flatMap((extension) => ["-addext", extension]),
    ]);
    const { raw, fingerprint256, serialNumber } = new X509Certificate(readFileSync(join(cwd, file)));
    return { file, issuer, subject, serialNumber, certificate: raw, fingerprint: fingerprint256 };
  }

  function token(clock, data) {
    const query = write("query.tsq", run(["ts", "-query", "-sha256", "-cert"], data));
    return run([
      ["ts", "-reply", "-config", write("tsa.cnf", TSA_CONFIG), "-queryfile", query, "-token_out"],
      ["-signer", clock.file, "-inkey", keyOf(clock), ...carrying("-chain", clock)],
    ]);
  }

  /** A `signing` for signed.ts. `clock` timestamps `stamped`, which is by default the signature's own value. */
  function signing(identity, { clock, stamped, flags = [], ...options } = {}) {
    function cms([primary]) {
      const signer = [
        "-signer",
        identity.file,
        "-inkey",
        keyOf(identity),
        ...carrying("-certfile", identity),
      ];
      const bytes = run(["cms", "-sign", "-binary", "-outform", "DER", signer, flags], primary.bytes);
      if (!clock) return bytes;
      let value = readDer(bytes);
      while (value.tag & 0x20) value = childrenOf(value, value.tag).at(-1);
      const values = encodeDer(0x31, token(clock, stamped ?? value.content));
      return appended(readDer(bytes), 4, encodeDer(0xa1, encodeDer(0x30, TIMESTAMP_ATTRIBUTE, values)));
    }
    return { identity: { team: /OU=(\w+)/.exec(identity.subject)?.[1] }, cms, ...options };
  }

  /** `state` is the leaf's in the issuer's records: "good", "revoked" or "absent". */
  function ocspAnswer(
    request,
    leaf,
    { state = "good", responder = leaf.issuer, flags = ["-ndays", "1"] } = {},
  ) {
    const [letter, revokedAt] = state === "revoked" ? ["R", "240102030405Z"] : ["V", ""];
    const record = [letter, "491231000000Z", revokedAt, leaf.serialNumber, "unknown", leaf.subject].join(
      "\t",
    );
    return run([
      [
        "ocsp",
        "-index",
        write("index.txt", state === "absent" ? "" : `${record}\n`),
        "-CA",
        leaf.issuer.file,
      ],
      ["-rsigner", responder.file, "-rkey", keyOf(responder), ...flags],
      ["-reqin", write("request.der", request), "-respout", "-"],
    ]);
  }

  const ocspRequest = ({ issuer, file }) =>
    run(["ocsp", "-issuer", issuer.file, "-cert", file, "-reqout", "-"]);
  const close = () => rmSync(cwd, { recursive: true });
  return { certify, signing, ocspAnswer, ocspRequest, close };
}
