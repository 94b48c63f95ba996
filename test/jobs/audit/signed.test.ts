import { describe, expect, it } from "vitest";
import { audit } from "../../../src/index.js";
import {
  AFTER,
  auditOf,
  authority,
  BEFORE,
  ENTITLEMENTS,
  faults,
  identity,
  REAL_TOOL,
  saveConfig,
  saveZip,
  TRUSTING,
  without,
} from "../../support/audit.js";
import { testAuthority } from "../../support/authority.js";
import { fat, framework, machO, under, xcframework } from "../../support/signed.js";
import { tempFolder } from "../../support/temp.js";
import { zipOf } from "../../support/zip.js";

const [bare, adhoc, signed] = [machO(), machO({ identity: "adhoc" }), machO({ identity })];
const wrapper = (signing, inner = signing) =>
  under("Kit.xcframework", xcframework("Kit", { "ios-arm64": framework("Kit", inner) }, signing));
const dsym = machO({ type: "dsym" });

describe("the stage", () => {
  const large = { size: 1_200_000 };
  const halfSigned = fat(machO({ identity, ...large }), machO({ architecture: "x86_64" }));
  it.each([
    ["unsigned", "a listed binary is ad hoc", { a: signed, b: adhoc, "entitlements.txt": "a\nb" }],
    ["unsigned", "one slice of a listed binary is bare", { a: halfSigned, "entitlements.txt": "a" }],
    ["unsigned", "there are neither lists nor certificates", { a: adhoc, ...wrapper({ identity: "adhoc" }) }],
    ["unsigned", "the lists name no binary and none is signed", { a: bare, "entitlements.txt": "typo" }],
    ["signed", "there are no lists and one certificate", { a: bare, b: machO({ identity, ...large }) }],
    ["signed", "there are no lists and one slice has a certificate", { a: halfSigned }],
    ["signed", "only a wrapper has a certificate", wrapper({ identity }, {})],
    ["signed", "every listed binary has a certificate", { a: signed, b: bare, "entitlements.txt": "a" }],
    [
      "signed",
      "the listed files without a certificate need none",
      { a: signed, b: bare, dsym, "entitlements.txt": "a\ndsym", "unsigned_binaries.txt": "b" },
    ],
  ])("is %s when %s", async (stage, _why, files) => {
    expect((await auditOf(files)).archives[0].stage).toBe(stage);
  });

  it("is told from the code in inner zips", async () => {
    const files = { "in.zip": await zipOf({ a: signed, b: bare }) };
    const stageWith = async (lists) => (await auditOf({ ...files, ...lists })).archives[0].stage;
    expect(await stageWith({})).toBe("signed");
    expect(await stageWith({ "entitlements.txt": "in.zip/a\nin.zip/b" })).toBe("unsigned");
  });

  it("can be given, and is signed for a zip that has lost the lists that --lists shows", async () => {
    expect(faults(await auditOf(AFTER, { stage: "unsigned" }))).toEqual(["missing-signing-lists"]);
    expect(faults(await auditOf({ a: bare }, { stage: "signed" }))).toContain("unsigned-code a");
    const lists = tempFolder({ "entitlements.txt": "a" });
    expect(faults(await auditOf({ a: bare }, { lists }))).toContain("unsigned-code a");
  });
});

describe("audit after signing", () => {
  it("verifies every binary and bundle, in inner zips too, and asks nothing of a dSYM", async () => {
    const inner = await zipOf(framework("Mac", { identity, versioned: true }));
    const report = await auditOf({ ...AFTER, ...wrapper({ identity }), "Mac.framework.zip": inner, dsym });
    expect(faults(report)).toEqual([]);
    expect(report.signatures).toMatchObject(
      ["Kit.xcframework", "Mac.framework.zip", "bin/tool", "libkit.dylib"].map((path) => ({
        path,
        status: "valid",
        teamId: identity.team,
      })),
    );
    const statuses = report.archives[0].binaryDetails.map(({ status }) => status);
    expect(statuses).toEqual(["valid", "valid", "valid", undefined, "valid"]);
    expect(report.notChecked[0]).toMatch(/^entitlements in .*--checkout or --lists/);
  });

  const changed = Buffer.from(signed).fill(7, 5000, 5001);
  it.each([
    ["unsigned-code", bare],
    ["adhoc-signature", adhoc],
    ["invalid-signature", changed],
    ["unexpected-signer", machO({ identity: authority.developer({ team: "OTHER12345" }) })],
    ["not-notarizable", machO({ identity, hardenedRuntime: false })],
    ["not-notarizable", machO({ identity, stamp: false })],
  ])("reports %s", async (rule, tool) => {
    const report = await auditOf({ ...AFTER, "in.zip": await zipOf({ tool }) });
    expect(faults(report)).toContain(`${rule} in.zip/tool`);
    expect(new Set(report.findings.map(({ path }) => path)).size).toBe(1);
  });

  it("finds unsigned code inside a valid bundle, and inside a zip that a bundle seals", async () => {
    const files = { "lib.jar": await zipOf({ jni: bare }) };
    const holder = under("Kit.framework", framework("Kit", { identity, files }));
    expect(faults(await auditOf(holder))).toContain("unsigned-code Kit.framework/lib.jar/jni");
    expect(faults(await auditOf(wrapper({ identity }, {})))).toContain(
      "not-notarizable Kit.xcframework/ios-arm64/Kit.framework",
    );
  });

  it("applies a pin that names an archive to that archive alone", async () => {
    const config = { signers: [{ path: "**/a.zip/bin/*", teamId: "OTHER12345" }] };
    expect(faults(await auditOf(AFTER, { config }))).toEqual(["unexpected-signer bin/tool"]);
    expect(await auditOf(AFTER, { config, name: "b.zip" })).toMatchObject({
      findings: [],
      notChecked: expect.arrayContaining([expect.stringContaining("pins that match nothing")]),
    });
  });

  it("trusts a private authority only by its fingerprint", async () => {
    const { developer, fingerprint } = testAuthority();
    const files = { tool: machO({ identity: developer() }) };
    const config = { rules: { "not-notarizable": "off" } };
    expect(faults(await auditOf(files, { config }))).toEqual(["untrusted-signer tool"]);
    const signers = [{ path: "**", fingerprint }];
    expect(faults(await auditOf(files, { config: { ...config, signers } }))).toEqual([]);
  });

  it("accepts a real Developer ID signature, and says that nobody pinned it", async () => {
    const report = await auditOf({ tool: REAL_TOOL }, { config: {} });
    expect(report).toMatchObject({ findings: [], signatures: [{ status: "valid", teamId: "HX7739G8FX" }] });
    expect(report.notChecked).toContainEqual(expect.stringContaining("whether the signer of tool"));
  });

  it("asks no signature of an exempt archive, but one that it has must hold", async () => {
    const config = { ...TRUSTING, unsignedArchives: [{ archive: "**", reason: "Its users sign it." }] };
    const report = await auditOf({ bare, adhoc, changed, ...wrapper({}) }, { config });
    expect(faults(report)).toEqual(["invalid-signature changed"]);
  });

  it("does not call an ignore unused when its rule is for the other stage", async () => {
    const inputs = [await saveZip(BEFORE), await saveZip(AFTER)];
    const ignore = [{ rule: "stale-entry", archive: inputs[1], reason: "Known." }];
    expect(faults(await audit(inputs, { config: saveConfig({ ...TRUSTING, ignore }) }))).toEqual([]);
  });
});

describe("audit --lists", () => {
  const lists = () => tempFolder(without(BEFORE, "bin/tool", "libkit.dylib"));

  it.each([
    ["the zip before signing", () => saveZip(BEFORE)],
    ["a folder of lists", lists],
  ])("finds binaries that came or went, given %s", async (_what, given) => {
    const report = await auditOf(
      { ...without(AFTER, "libkit.dylib"), extra: signed },
      { lists: await given() },
    );
    expect(faults(report)).toEqual(["archive-drift extra", "archive-drift libkit.dylib"]);
    expect(report.archives[0].lists).toEqual({});
    expect(report.archives[0].binaryDetails.map(({ list }) => list)).toEqual(["entitlements.txt", undefined]);
  });

  it("asks no signature of a binary in unsigned_binaries.txt", async () => {
    const given = tempFolder({ "entitlements.txt": "a", "unsigned_binaries.txt": "b" });
    const a = machO({ identity, entitlements: ENTITLEMENTS });
    expect(faults(await auditOf({ a, b: adhoc }, { lists: given }))).toEqual([]);
  });

  it("refuses an archive that has no lists", async () => {
    await expect(auditOf(AFTER, { lists: await saveZip(AFTER) })).rejects.toThrow("has no signing list");
  });
});
