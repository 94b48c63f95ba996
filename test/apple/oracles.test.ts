// These tests verify code that a real linker made and that OpenSSL signed.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { TEAM, trustAsApple } from "../support/authority.js";
import { AUTHORITY, leafFor, openssl } from "../support/openssl.js";
import { flipped, signedAgain, under, xcframework } from "../support/signed.js";
import { tempFolder } from "../support/temp.js";
import { hasTool } from "../support/tools.js";
import { verified } from "../support/verify.js";

const DEVELOPER = `/CN=Developer ID Application: Example/OU=${TEAM}`;

/** Runs commands, each a line of words, in a folder that holds `main.c`, and returns the file `out`. */
function make(...lines) {
  const cwd = tempFolder({ "main.c": "int main(void) { return 0; }" });
  const llvm = execFileSync("llvm-config", ["--bindir"], { encoding: "utf8" }).trim();
  for (const [tool, ...args] of lines.map((line) => line.split(" ")))
    execFileSync(join(llvm, tool), args, { cwd });
  return readFileSync(join(cwd, "out"));
}

const compile = (cpu) => `clang -target ${cpu}-apple-macos11 -c main.c -o ${cpu}.o`;
const link = (cpu, flags) => `ld64.lld -arch ${cpu} -platform_version macos 11.0 14.0 ${cpu}.o ${flags}`;
let executable;
const linked = () => Buffer.from((executable ??= make(compile("arm64"), link("arm64", "-o out"))));

describe.runIf(hasTool("clang", "lld", "llvm-config", "openssl"))("with real tools", () => {
  let ssl, root, intermediate, leaf, clock;
  beforeAll(() => {
    ssl = openssl();
    root = ssl.certify("/CN=Root", { extensions: AUTHORITY, key: "rsa" });
    intermediate = ssl.certify("/CN=Intermediate", { issuer: root, extensions: AUTHORITY });
    leaf = ssl.certify(DEVELOPER, { issuer: intermediate, key: "rsa" });
    clock = ssl.certify("/CN=Clock", { issuer: root, extensions: leafFor("timeStamping"), key: "rsa" });
    trustAsApple(root.certificate);
  });
  afterAll(() => ssl.close());

  const signedBy = (identity, signing, options) =>
    verified({ tool: signedAgain(linked(), ssl.signing(identity, signing)) }, options);

  test("the linker's signature is ad hoc, and covers the code", async () => {
    const tool = linked();
    expect((await verified({ tool })).signature.status).toBe("adhoc");
    expect((await verified({ tool: flipped(tool, 0x1001) })).messages).toEqual([
      "tool has an invalid signature: the code was changed after signing, in the page at offset 0x1000",
    ]);
  });

  test("a fat file takes its worst slice", async () => {
    const slices = ["arm64", "x86_64"].flatMap((cpu) => [compile(cpu), link(cpu, `-dylib -o ${cpu}`)]);
    const { signature, messages } = await verified({
      lib: make(...slices, "llvm-lipo -create arm64 x86_64 -output out"),
    });
    expect(signature.status).toBe("unsigned");
    expect(messages).toEqual(["lib is not signed for x86_64, and only ad hoc for arm64"]);
  });

  test("a manifest is checked against the objects in a static library", async () => {
    const library = { A: make(compile("arm64"), "llvm-ar --format=darwin rcs out arm64.o") };
    const files = (supported) => under("A.xcframework", xcframework("A", { ios: library }, { supported }));
    expect((await verified(files(["arm64"]))).rules).toEqual(["unsigned-code"]);
    expect((await verified(files(["x86_64"]))).messages.join()).toContain("which has only arm64");
  });

  test.each([
    ["signed attributes", []],
    ["no signed attributes", ["-noattr"]],
    ["a signer that is named by its key", ["-keyid"]],
    ["SHA-384", ["-md", "sha384"]],
  ])("a chain to the root is valid, with %s", async (_, flags) => {
    const { signature, rules } = await signedBy(leaf, { clock, flags }, { teamId: TEAM });
    expect(rules).toEqual([]);
    expect(signature.authority).toEqual(["Developer ID Application: Example", "Intermediate", "Root"]);
    expect(Math.abs(Date.parse(signature.timestamp) - Date.now())).toBeLessThan(3_600_000);
  });

  test("a self-signed certificate counts only by its fingerprint, and never for the team that it claims", async () => {
    const own = ssl.certify(DEVELOPER);
    const { fingerprint } = own;
    expect(await signedBy(own, {}, { teamId: TEAM })).toMatchObject({
      signature: { status: "untrusted", teamId: undefined },
      rules: ["unexpected-signer", "untrusted-signer"],
    });
    expect(await signedBy(own, {}, { fingerprint })).toMatchObject({
      signature: { status: "valid", teamId: undefined },
      rules: [],
    });
    expect((await signedBy(own, {}, { fingerprint, teamId: TEAM })).rules).toEqual(["unexpected-signer"]);
    expect((await signedBy(ssl.certify(DEVELOPER), {}, { fingerprint })).signature.status).toBe("untrusted");
  });

  const forgedRoot = () =>
    ssl.certify("/C=US/O=Apple Inc./OU=Apple Certification Authority/CN=Apple Root CA", {
      extensions: AUTHORITY,
    });
  const issued = (extensions) => ssl.certify(DEVELOPER, { issuer: intermediate, extensions });

  test.each([
    [
      "a forged root with Apple's name",
      () => ssl.certify(DEVELOPER, { issuer: forgedRoot() }),
      "is not one of Apple's root",
    ],
    [
      "a leaf used as an authority",
      () => ssl.certify("/CN=Other/OU=OTHER12345", { issuer: leaf }),
      "may not issue",
    ],
    ["a leaf for servers", () => issued(leafFor("serverAuth")), "is not a certificate for code signing"],
    [
      "a leaf that names no use",
      () => issued(["basicConstraints=CA:false"]),
      "is not a certificate for code signing",
    ],
    [
      "a leaf whose key may not sign",
      () => issued(["keyUsage=keyAgreement", "extendedKeyUsage=codeSigning"]),
      "is not a certificate for code signing",
    ],
    [
      "an unknown critical extension",
      () => issued([...leafFor("codeSigning"), "1.2.3.4=critical,DER:0500"]),
      "unknown critical extension 1.2.3.4",
    ],
  ])("%s is untrusted", async (_, identity, reason) => {
    expect(await signedBy(identity())).toMatchObject({
      signature: { status: "untrusted", teamId: undefined },
      messages: [expect.stringContaining(reason)],
    });
  });

  test.each([
    [
      "a team that differs from the leaf's",
      () => ({ team: "OTHER12345" }),
      `the code directory names the team OTHER12345, but the certificate names ${TEAM}`,
    ],
    [
      "an alternate directory that the CMS does not bind",
      () => ({ digests: ["sha1", "sha256"] }),
      "an alternate code directory is not signed",
    ],
    [
      "a timestamp for another signature",
      () => ({ clock, stamped: Buffer.from("another") }),
      "the timestamp was made for another signature",
    ],
    [
      "a timestamp from an authority of the signer's own",
      () => ({ clock: ssl.certify("/CN=Clock", { extensions: leafFor("timeStamping") }) }),
      "the timestamp is not from Apple's timestamp authority",
    ],
    [
      "a CMS without its certificate",
      () => ({ flags: ["-nocerts"] }),
      "the CMS signature is malformed: it lacks its signer's certificate",
    ],
    [
      "MD5",
      () => ({ flags: ["-md", "md5"] }),
      "the CMS signature is malformed: the digest 1.2.840.113549.2.5 is not supported",
    ],
  ])("%s is invalid", async (_, signing, reason) => {
    expect(await signedBy(leaf, signing())).toMatchObject({
      signature: { status: "invalid" },
      messages: [`tool has an invalid signature: ${reason}`],
    });
  });
});
