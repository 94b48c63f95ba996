import { chmodSync, lstatSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { appleAuthority, certify, hashOf, TEAM } from "../../support/authority.js";
import { pinnedProject, project, sdk, xcodeProject } from "../../support/project.js";
import { framework, machO, under } from "../../support/signed.js";
import { zipOf } from "../../support/zip.js";

const OTHER = "OTHER12345";
const apple = appleAuthority();
const [identity, other] = [apple.developer(), apple.developer({ team: OTHER })];
const [tool, otherTool, unsigned] = [machO({ identity }), machO({ identity: other }), machO()];
const CONFIG = "codesign-audit.json";
const A = "Pods/A.xcframework";
const changes = ({ pins }) => pins.map(({ change, path }) => `${change} ${path}`);
const sha256 = (bytes) => hashOf("sha256", bytes).toString("hex");

test("it pins by team, by certificate or by digest, and verify then has nothing to say", async () => {
  const vendor = certify({ name: "Vendor" });
  const repo = project({
    "a.zip": await zipOf({ tool }),
    adhoc: machO({ identity: "adhoc" }),
    own: machO({ identity: vendor }),
    unsigned,
  });
  expect(await repo.pin({ acceptUnsigned: true })).toMatchObject({ written: true, findings: [] });
  expect(JSON.parse(repo.config())).toEqual({
    version: 1,
    rules: { "unpinned-code": "error", "xcframework-slice": "note" },
    signers: [
      { path: "a.zip/tool", teamId: TEAM },
      { path: "adhoc", sha256: sha256(machO({ identity: "adhoc" })) },
      { path: "own", fingerprint: vendor.fingerprint },
      { path: "unsigned", sha256: sha256(unsigned) },
    ],
  });
  expect((await repo.verify()).findings).toEqual([]);
  expect((await repo.verify({ input: "a.zip" })).findings).toEqual([]);
  expect(await repo.pin({ acceptUnsigned: true, update: true })).toMatchObject({ written: false });
});

test.each([
  ["invalid code", { ...sdk(A, identity), [`${A}/ios/A.framework/Headers/A.h`]: "edited" }],
  [
    "code that breaks Xcode's pin",
    {
      ...sdk(A, other),
      "App.xcodeproj/project.pbxproj": xcodeProject(`AppleDeveloperProgram:${TEAM}:A`, {
        group: "path = Pods;",
      }),
    },
  ],
])("%s is never pinned", async (_, files) => {
  const report = await project({ ...files, tool }).pin({ acceptUnsigned: true, update: true });
  expect(changes(report)).toEqual(["added tool"]);
  expect(report.faults).toContain(`unpinned-code ${A}`);
});

test.each([
  ["another team's", tool, otherTool, "unexpected-signer", {}],
  ["unsigned", tool, unsigned, "unexpected-signer", { acceptUnsigned: true }],
  ["other unsigned", unsigned, machO({ size: 9000 }), "checksum-mismatch", { acceptUnsigned: true }],
  ["signed", unsigned, tool, "checksum-mismatch", {}],
])("a pin whose code is now %s code changes only with update", async (_, before, after, rule, needed) => {
  const repo = project({ tool: before });
  await repo.pin({ acceptUnsigned: true });
  repo.replace("tool", { tool: after });
  const refused = await repo.pin({ acceptUnsigned: true });
  expect(refused).toMatchObject({ written: false, faults: expect.arrayContaining([`${rule} tool`]) });
  expect(changes(await repo.pin({ update: true, ...needed }))).toEqual(["replaced tool"]);
  expect((await repo.verify()).findings).toEqual([]);
});

test("update alone does not accept unsigned code in place of signed code", async () => {
  const repo = pinnedProject({ tool: unsigned }, [{ path: "tool", teamId: TEAM }]);
  expect(changes(await repo.pin({ update: true }))).toEqual(["kept tool"]);
});

test("a pin with both a team and a digest holds signed code to its bytes, and update keeps both", async () => {
  const repo = pinnedProject({ tool }, [{ path: "tool", teamId: TEAM, sha256: sha256("older") }]);
  expect((await repo.verify()).faults).toEqual(["checksum-mismatch tool"]);
  await repo.pin({ update: true });
  expect(JSON.parse(repo.config()).signers).toEqual([{ path: "tool", teamId: TEAM, sha256: sha256(tool) }]);
});

test("update drops only the pins for the folder that it searched", async () => {
  const pins = ["Pods/gone", "Carthage/gone"].map((path) => ({ path, teamId: TEAM }));
  const repo = pinnedProject({ "Pods/tool": tool }, pins);
  expect(changes(await repo.pin({ input: "Pods" }))).toEqual(["added Pods/tool"]);
  await repo.pin({ input: "Pods", update: true });
  expect(JSON.parse(repo.config()).signers.map(({ path }) => path)).toEqual(["Carthage/gone", "Pods/tool"]);
});

test.each([
  ["Pods", { "Pods/a": otherTool, "Pods/b": otherTool }, "", ["replaced Pods"]],
  ["Pods", { "Pods/a": otherTool, "Pods/b": tool }, "", ["added Pods/a", "kept Pods"]],
  ["Pods", { "Pods/a": otherTool, "Pods/b": tool }, "Pods/a", ["added Pods/a", "kept Pods"]],
  ["Pods/*", { "Pods/a": otherTool, "Pods/b": tool }, "", ["kept Pods/*"]],
])("update keeps the pin %s for the code that still meets it (%#)", async (path, files, input, expected) => {
  const repo = pinnedProject(files, [{ path, teamId: TEAM }]);
  expect(changes(await repo.pin({ input, update: true }))).toEqual(expected);
});

test("the digest sees every file and link, but not the Finder's own files or where the bundle lies", async () => {
  const files = { ...sdk(A), [`${A}/link`]: { link: "ios" } };
  const repo = project(files);
  const [{ sha256: digest }] = (await repo.pin({ acceptUnsigned: true })).pins;
  for (const change of [
    { [`${A}/new`]: "" },
    sdk(A, undefined, "edited"),
    { [`${A}/link`]: { link: "." } },
  ]) {
    repo.replace(A, { ...files, ...change });
    expect((await repo.verify()).faults).toEqual([`checksum-mismatch ${A}`]);
  }
  const zipped = project({ "a.zip": await zipOf({ ...files, [`${A}/.DS_Store`]: "Bud1" }) });
  expect((await zipped.pin({ acceptUnsigned: true })).pins).toMatchObject([{ sha256: digest }]);
});

test("the digest of a bundle is the documented one", async () => {
  const repo = project(under("A.framework", { A: unsigned, b: { link: "A" } }));
  const listing = `A\0file\0${sha256(unsigned)}\0b\0link\0A\0`;
  expect((await repo.pin({ acceptUnsigned: true })).pins).toMatchObject([{ sha256: sha256(listing) }]);
});

test("a warning that pinned code already has is ignored for that code alone", async () => {
  const expired = machO({ identity: { ...apple.developer({ notAfter: "2021-01-01" }), stamp: undefined } });
  const repo = project({ "Pods/old": expired });
  expect((await repo.pin()).ignores).toMatchObject([{ rule: "expired-certificate", path: "**/old" }]);
  expect((await repo.verify({ input: "Pods" })).findings).toEqual([]);
  repo.replace("new", { new: expired });
  expect((await repo.verify()).faults).toContain("expired-certificate new");
});

test.each([
  ["above", CONFIG, "app/a[*] [1][?]/caf\u00e9"],
  ["beside", `ci/${CONFIG}`, "../app/a[*] [1][?]/caf\u00e9"],
])("paths start at a configuration %s the project, and match nothing else", async (_, config, path) => {
  const repo = project({ "app/a* [1]?/cafe\u0301": tool }, config);
  expect(changes(await repo.pin({ input: "app" }))).toEqual([`added ${path}`]);
  repo.replace("app", { "app/a* [1]?/caf\u00e9": tool, "app/ab [1]c/caf\u00e9": tool });
  expect((await repo.verify()).faults).toEqual(["unpinned-code app/ab [1]c/caf\u00e9"]);
});

test("a project and its example may have other code at the same path", async () => {
  const repo = project({ "Pods/tool": tool, "example/Pods/tool": otherTool });
  await repo.pin({ input: "Pods" });
  expect(changes(await repo.pin({ input: "example", update: true }))).toEqual(["added example/Pods/tool"]);
  expect((await repo.verify({ input: "example" })).findings).toEqual([]);
});

test.each([
  ["UTF-8 with a byte-order mark", "utf8"],
  ["UTF-16", "utf16le"],
])(
  "a configuration in %s stays so, behind its link, with its mode and its severities",
  async (_, encoding) => {
    const text = '\ufeff// é\r\n{\r\n\t"rules": { "xcframework-slice": "off" }\r\n}\r\n';
    const repo = project({ tool, real: Buffer.from(text, encoding), [CONFIG]: { link: "real" } });
    const real = join(repo.root, "real");
    chmodSync(real, 0o640);
    await repo.pin();
    expect(readFileSync(real, encoding)).toBe(
      '\ufeff// é\r\n{\r\n\t"rules": { "xcframework-slice": "off", "unpinned-code": "error" },\r\n' +
        `\t"signers": [\r\n\t\t{ "path": "tool", "teamId": "${TEAM}" }\r\n\t]\r\n}\r\n`,
    );
    expect([lstatSync(join(repo.root, CONFIG)).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([
      true,
      0o640,
    ]);
  },
);

test.each([
  [{ [CONFIG]: '{\n"signers": [' }, /codesign-audit.json:2:\d+: not valid JSON/],
  [{ [CONFIG]: Buffer.from("{\n// \xe9\n}", "latin1") }, /codesign-audit.json:2: this line is not UTF-8/],
  [{ [CONFIG]: "{}", "A.xcodeproj/project.pbxproj": "{\n\na" }, /project.pbxproj:3:2: expected "="/],
])("bad input %# leaves the configuration whole", async (files, message) => {
  const repo = project({ ...files, tool });
  const state = () => [repo.config(), readdirSync(repo.root)];
  const before = state();
  await expect(repo.pin()).rejects.toThrow(message);
  expect(state()).toEqual(before);
});

test.each([
  [`README/${CONFIG}`, /^cannot write .*README.codesign-audit.json: /],
  [`A.framework/${CONFIG}`, /inside A.framework, as that would change the code/],
])("a configuration at %s is refused", async (config, message) => {
  const repo = project({ README: "", ...under("A.framework", framework("A", { identity })) }, config);
  await expect(repo.pin()).rejects.toThrow(message);
});

test("a configuration that is a dangling link is refused, and stays a link", async () => {
  const repo = project({ tool, [CONFIG]: { link: "shared/pins.json" } });
  await expect(repo.pin()).rejects.toThrow("it is a link to a file that does not exist");
  expect(lstatSync(join(repo.root, CONFIG)).isSymbolicLink()).toBe(true);
});
