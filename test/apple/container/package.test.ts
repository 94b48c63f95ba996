import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { verifyTree } from "../../../src/apple/verify.js";
import { ZIP_LIMITS } from "../../../src/io/limits.js";
import { memoryTree } from "../../../src/tree/memory.js";
import { identity as developer } from "../../support/audit.js";
import { certify, signDetached, TEAM, testAuthority, USES } from "../../support/authority.js";
import { component, heapOf, installer, packageOf, stapled } from "../../support/containers.js";
import { fuzzing } from "../../support/fuzz.js";
import { app, flipped, machO, under } from "../../support/signed.js";
import { appleDouble, cpioOf } from "../../support/tar.js";
import { verified } from "../../support/verify.js";
import { zipOf } from "../../support/zip.js";

const identity = installer();
const TOOL = machO({ identity: developer });
const MEMBERS = component({ "bin/tool": TOOL, README: "text" });
const SIGNED = packageOf(MEMBERS, { identity });
const check = (bytes, options) => verified({ "a.pkg": bytes }, { input: "a.pkg", ...options });
const edited = (from, to, options) =>
  packageOf(MEMBERS, { identity, edit: (xml) => xml.replace(from, to), ...options });

describe("a package's signature", () => {
  it.each([
    [["RSA", "CMS"], "sha1", "2024-05-06T07:08:09.000Z"],
    [["CMS"], "sha256", "2024-05-06T07:08:09.000Z"],
    [["RSA"], "sha256", undefined],
  ])("is valid as %j over %s", async (styles, digest, timestamp) => {
    const report = await check(packageOf(MEMBERS, { identity, styles, digest }), { teamId: TEAM });
    expect(report.signature).toMatchObject({ kind: "package", status: "valid", teamId: TEAM, timestamp });
    expect(report.rules).toEqual([]);
    expect(report.notChecked.join()).not.toMatch(/README|codesign/);
  });

  it("must be of the pinned team, whoever signed the payload", async () => {
    const other = packageOf(MEMBERS, { identity: installer({ team: "OTHER12345" }) });
    expect((await check(other, { teamId: TEAM })).findings).toMatchObject([
      { rule: "unexpected-signer", path: "a.pkg" },
    ]);
    expect((await check(other, { teamId: "OTHER12345" })).rules).toEqual([]);
  });

  it("may be absent", async () => {
    expect(await check(packageOf(MEMBERS))).toMatchObject({
      signature: { status: "unsigned" },
      rules: ["unsigned-code"],
    });
  });

  it("needs a certificate for packages, from Apple or pinned", async () => {
    const forCode = await check(packageOf(MEMBERS, { identity: installer({ uses: [USES.code] }) }));
    expect(forCode.messages).toEqual([expect.stringContaining("is not a certificate for signing packages")]);
    const stranger = testAuthority();
    const bytes = packageOf(MEMBERS, {
      identity: { ...installer({ issuer: stranger.intermediate }), stamp: undefined },
    });
    expect((await check(bytes)).signature.status).toBe("untrusted");
    const { signature } = await check(bytes, { fingerprint: stranger.fingerprint });
    expect(signature).toMatchObject({ status: "valid", teamId: undefined });
  });

  it("is not notarizable without a timestamp or a Developer ID", async () => {
    const bytes = packageOf(MEMBERS, { identity: installer({ marks: [] }), styles: ["RSA"] });
    expect((await check(bytes, { notarizable: true })).findings).toMatchObject([
      {
        message: expect.stringContaining("no Developer ID signature; no secure timestamp"),
        help: expect.stringContaining("productsign"),
      },
    ]);
    expect((await check(SIGNED, { notarizable: true })).rules).toEqual([]);
  });

  const heap = heapOf(SIGNED);
  const replacedCms = Buffer.from(SIGNED);
  signDetached(certify({ name: "Stranger" }), SIGNED.subarray(heap, heap + 20)).copy(replacedCms, heap + 148);
  it.each([
    ["Payload does not match its checksum", flipped(SIGNED, -100)],
    ["Payload does not match its checksum", flipped(packageOf(MEMBERS), -100)],
    ["its compressed data is damaged", flipped(SIGNED, 100)],
    ["table of contents does not match its checksum", flipped(SIGNED, heap)],
    ["RSA signature does not check", flipped(SIGNED, heap + 30)],
    [
      "CMS signature was made for other content",
      Buffer.concat([
        edited("<toc>", "<toc> ").subarray(0, heapOf(edited("<toc>", "<toc> ")) + 20),
        SIGNED.subarray(heap + 20),
      ]),
    ],
    ["not from the certificate that the package lists", replacedCms],
    ["the package is truncated", SIGNED.subarray(0, -1)],
    ["PackageInfo has no checksum", edited(/<archived-checksum.*?checksum>/, "")],
    [
      "the checksum of PackageInfo is md5",
      edited('archived-checksum style="sha1"', 'archived-checksum style="md5"'),
    ],
    ["two <offset> in one <checksum>", edited("<offset>0</offset>", "<offset>0</offset><offset>9</offset>")],
    ["<offset> holds no number", edited("<offset>0<", "<offset>0x0<")],
    ["neither RSA nor CMS", edited(/style="(RSA|CMS)"/g, 'style="DSA"')],
    ["nested too deeply", edited("<toc>", `<toc>${"<a>".repeat(50_000)}`)],
  ])("is invalid, with one finding: %s", async (reason, bytes) => {
    const { signature, rules, notChecked } = await check(bytes);
    expect(signature).toMatchObject({
      status: "invalid",
      reason: expect.stringContaining(reason),
      nested: [],
    });
    expect(rules).toEqual(["invalid-signature"]);
    expect(notChecked).toContain("the payload of invalid packages: a.pkg");
  });
});

describe("a package's payload", () => {
  const pathsIn = ({ signature }) => signature.nested.map(({ path, status }) => `${path} ${status}`);

  it("is searched in every component, with its scripts and inner archives", async () => {
    const inner = {
      ...component({ "x.zip": await zipOf({ tool: TOOL }) }),
      Scripts: gzipSync(cpioOf({ helper: TOOL })),
    };
    const report = await check(packageOf({ Distribution: "<a/>", "one.pkg": inner }, { identity }));
    expect(pathsIn(report)).toEqual([
      "a.pkg/one.pkg/Payload/x.zip/tool valid",
      "a.pkg/one.pkg/Scripts/helper valid",
    ]);
  });

  it("may hold an app with the attributes that pkgbuild adds, or be that app", async () => {
    const files = { ...app("A", { identity: developer }), "Contents/._Info.plist": appleDouble() };
    const inFolder = await check(packageOf(component(under("A.app", files)), { identity }));
    expect(pathsIn(inFolder)).toEqual(["a.pkg/Payload/A.app valid"]);
    expect(pathsIn(await check(packageOf(component(files), { identity })))).toEqual(["a.pkg/Payload valid"]);
  });

  it("gives an error for damaged code, and a warning for unsigned code unless it must be notarized", async () => {
    const bytes = packageOf(component({ bad: flipped(TOOL, 5000), plain: machO() }), { identity });
    const faults = ({ findings }) =>
      findings.map(({ severity, rule, path }) => `${severity} ${rule} ${path}`);
    const damaged = "error invalid-signature a.pkg/Payload/bad";
    expect(faults(await check(bytes))).toEqual([damaged, "warning unsigned-code a.pkg/Payload/plain"]);
    expect(faults(await check(bytes, { notarizable: true }))).toEqual([
      damaged,
      "error not-notarizable a.pkg/Payload/plain",
    ]);
  });

  it("is named when its format is not read", async () => {
    const report = await check(packageOf({ Payload: Buffer.from("pbze\0\0\0\0") }, { identity }));
    expect(report.messages).toEqual([expect.stringContaining("a.pkg/Payload is an Apple Archive")]);
  });

  const { packageTableBytes, packageTableTags, inflatedBytes, ratio } = ZIP_LIMITS;
  it.each([
    ["has an unsafe name", packageOf(component({ "../tool": TOOL }), { identity })],
    ["its gzip data is truncated", packageOf({ Payload: MEMBERS.Payload.subarray(0, 200) }, { identity })],
    ["its size is not what the package records", edited("<size>11<", "<size>5<")],
    ["application/x-lzma is not supported", edited("x-gzip", "x-lzma")],
    [`limit of ${packageTableBytes} bytes`, edited("<toc>", `<toc>${" ".repeat(packageTableBytes)}`)],
    [`limit of ${packageTableTags} tags`, edited("<toc>", `<toc>${"<a/>".repeat(packageTableTags)}`)],
    [`limit of ${inflatedBytes} bytes`, edited("<size>11<", `<size>${inflatedBytes + 1}<`)],
    [`limit of ${ratio} to 1`, edited("<size>11<", `<size>${inflatedBytes / 2}<`)],
  ])("is a failure when it cannot be read: %s", async (message, bytes) => {
    expect((await check(bytes)).failures).toMatchObject([{ message: expect.stringContaining(message) }]);
  });
});

describe("with any change", () => {
  const inMemory = (bytes) => verifyTree(memoryTree({ "a.pkg": bytes }), { name: "a.pkg" });

  it("to a signed byte, a package is not valid with its ticket", async () => {
    const bytes = stapled(SIGNED);
    const heap = heapOf(bytes);
    // What is left out is the CMS, which has unsigned parts of its own, and the records around the ticket.
    const signed = [
      [0, heap + 148],
      [heap + 148 + 4096, SIGNED.length],
      [SIGNED.length + 16, bytes.length - 16],
    ];
    const offset = fc.oneof(...signed.map(([min, end]) => fc.integer({ min, max: end - 1 })));
    expect((await inMemory(bytes)).signatures).toMatchObject([{ status: "valid", notarization: "stapled" }]);
    await fc.assert(
      fc.asyncProperty(offset, fc.integer({ min: 1, max: 255 }), async (at, mask) => {
        const [signature] = (await inMemory(flipped(bytes, at, mask))).signatures;
        const isCaught =
          at < SIGNED.length ? signature?.status !== "valid" : signature.ticketReason !== undefined;
        expect(isCaught).toBe(true);
        expect(signature?.notarization).not.toBe("stapled");
      }),
      fuzzing(120),
    );
  });

  it("to its table, a package gets a verdict or a failure", async () => {
    const tokens = [
      "",
      "0",
      "-1",
      "99999999999",
      "..",
      "<file>",
      "symlink",
      "<a/>",
      "&b;",
      "directory",
      "<size>1</size>",
    ];
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.constantFrom(...tokens), async (index, token) => {
        function edit(xml) {
          const parts = xml.split(/(<.*?>)/).filter(Boolean);
          return parts.with(index % parts.length, token).join("");
        }
        const { signatures, unreadable } = await inMemory(packageOf(MEMBERS, { edit }));
        expect(signatures.length + unreadable.length).toBeGreaterThan(0);
        expect(signatures[0]?.status).not.toBe("valid");
      }),
      fuzzing(150),
    );
  });
});
