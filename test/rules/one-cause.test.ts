import { expect, test } from "vitest";
import { textReport } from "../../src/report/formats/text.js";
import { signatureTree } from "../../src/report/summaries/signatures.js";
import { renderLines } from "../../src/report/text/lines.js";
import { auditOf, faults, identity } from "../support/audit.js";
import { app, fat, flipped, framework, machO, under, without, xcframework } from "../support/signed.js";
import { verified } from "../support/verify.js";

const names = ["a", "b", "c", "d", "e"];
const headers = Object.fromEntries(names.map((name) => [`Headers/${name}.h`, `${name}\n`]));
const flat = framework("A", { identity, files: headers });
const versioned = framework("A", { identity, versioned: true, files: { "Resources/a.txt": "a" } });
const check = (files) => verified(under("A.framework", files));
const withCrlf = (...paths) => ({
  ...flat,
  ...Object.fromEntries(paths.map((path) => [path, `${flat[path]}`.replaceAll("\n", "\r\n")])),
});

test("files that share a cause are one finding, whose text names a few and whose JSON names all", async () => {
  const report = await check(withCrlf(...Object.keys(headers)));
  expect(report.findings).toMatchObject([
    {
      path: "A.framework/Headers",
      message: expect.stringMatching(/^A.framework has 5 files that were modified .*line endings/),
      notes: names.map((name) => `file: Headers/${name}.h`),
    },
  ]);
  expect(renderLines(textReport(report))).toContain("Headers/c.h\n  = file: and 2 more");
});

test("a cause that also breaks the signature is one finding, and hides no other", async () => {
  const { findings } = await check({ ...withCrlf("Info.plist", "Headers/a.h"), "Headers/b.h": "changed" });
  expect(findings).toMatchObject([
    {
      rule: "invalid-signature",
      notes: ["also: 1 sealed file changed in the same way", "file: Headers/a.h"],
    },
    { rule: "broken-seal", path: "A.framework/Headers/b.h" },
  ]);
});

test("a folder that is new as a whole is one finding", async () => {
  const { messages } = await check({ ...flat, "Extra/a": "", "Extra/b/c": "" });
  expect(messages).toEqual(["A.framework/Extra was added after A.framework was sealed"]);
});

test.each([
  ["tvos", Object.keys(under("tvos/A.framework", flat))],
  ["tvos/A.framework/A", ["tvos/A.framework/A"]],
])("the loss of %s from an xcframework is one finding", async (path, removed) => {
  const whole = xcframework("A", { ios: flat, tvos: flat }, { identity });
  const report = await verified(under("A.xcframework", without(whole, ...removed)));
  expect(faults(report)).toEqual([`broken-seal A.xcframework/${path}`]);
});

test("invalid nested code is one finding, not one for each bundle around it", async () => {
  const files = { "MacOS/helper": flipped(machO({ identity }), 5000) };
  const report = await verified(
    under("A.app", app("A", { identity, files, nested: { "MacOS/helper": "always" } })),
  );
  expect(report.signature.status).toBe("invalid");
  expect(faults(report)).toEqual(["invalid-signature A.app/Contents/MacOS/helper"]);
});

test("unsigned and ad hoc slices are one finding", async () => {
  const tool = fat(machO({ identity: "adhoc" }), machO({ architecture: "x86_64" }));
  expect((await verified({ tool })).messages).toEqual([
    "tool is not signed for x86_64, and only ad hoc for arm64",
  ]);
});

test("invalid code that is sealed as plain files is counted as a warning", async () => {
  const report = await check(
    framework("A", { identity, files: { tool: flipped(machO({ identity }), 5000) } }),
  );
  expect(report).toMatchObject({
    signature: { status: "valid", nested: [{ status: "invalid" }] },
    findings: [{ rule: "invalid-signature", severity: "warning", notes: ["file: tool"] }],
  });
});

test("the tree says why a stale version is not counted", async () => {
  const { signatures, findings } = await check({
    ...versioned,
    "Versions/B/A": flipped(machO({ identity }), 5000),
  });
  expect(findings).toEqual([]);
  expect(renderLines(signatureTree(signatures))).toContain("not counted: it is not the current version");
});

test.each([
  ["entitlements.txt", {}, "delete it, as the signature holds without it"],
  ["._A", {}, "delete it"],
  ["Info.plist", {}, "delete it, as the bundle has Versions/A/Resources/Info.plist"],
  ["PrivacyInfo.xcprivacy", {}, "move it into Versions/A/Resources, and sign the bundle again"],
  ["Modules/module.modulemap", {}, "move it into Versions/A, and sign the bundle again"],
  ["a.txt", { gone: "Versions/A/Resources/a.txt" }, "move it back to Versions/A/Resources/a.txt"],
])("%s in a framework's root gets its own remedy", async (path, { gone }, help) => {
  expect((await check({ ...without(versioned, gone), [path]: "a" })).findings).toMatchObject([{ help }]);
});

test("strays with one remedy are one finding", async () => {
  expect((await check({ ...versioned, "a.log": "", "b.log": "" })).findings).toMatchObject([
    { help: "delete them, as the signature holds without them", notes: ["file: a.log", "file: b.log"] },
  ]);
});

test("AppleDouble files in the root and in the sealed part are one finding", async () => {
  const { findings } = await check({ ...versioned, "._A": "", "Versions/A/._A": "" });
  expect(findings).toMatchObject([{ help: "delete them", notes: ["file: ._A", "file: Versions/A/._A"] }]);
});

test("a signed audit makes the same checks, but excuses a linker's signature that is to stay", async () => {
  const dangling = under("A.framework", framework("A", { identity, files: { link: { link: "gone" } } }));
  expect(faults(await auditOf(dangling))).toEqual(["broken-seal A.framework/link"]);
  const linked = under("B.framework", { ...framework("B"), B: machO({ identity: "adhoc" }) });
  const signed = { stage: "signed" };
  expect(faults(await auditOf(linked, signed))).toContain("invalid-signature B.framework");
  const listed = { ...linked, "unsigned_binaries.txt": "B.framework/B" };
  expect(faults(await auditOf(listed, signed))).not.toContain("invalid-signature B.framework");
});
