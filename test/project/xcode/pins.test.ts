import { expect, test } from "vitest";
import { fileAndLine } from "../../../src/model/source.js";
import { readXcodePins } from "../../../src/project/xcode/pins.js";
import { appleAuthority, certify, TEAM } from "../../support/authority.js";
import { plist } from "../../support/plist.js";
import { pinnedProject, sdk, xcodeProject } from "../../support/project.js";

const identity = appleAuthority().developer();
const PIN = `AppleDeveloperProgram:${TEAM}:An Old Name`;
const OTHER_PIN = "AppleDeveloperProgram:OTHER12345:Other";
const PROJECT = "App.xcodeproj/project.pbxproj";
const A = "Vendor/A.xcframework";
const read = (text) => readXcodePins({ path: "p", text });

test.each([
  [{}, A],
  [{ group: "name = Vendor;" }, "A.xcframework"],
  [
    { reference: 'path = "../My \\"A\\" \\U00e9.xcframework"; sourceTree = "<group>";' },
    'My "A" é.xcframework',
  ],
  [{ reference: "path = x/A.xcframework; sourceTree = SOURCE_ROOT;" }, "x/A.xcframework"],
  [{ group: "path = ../x; sourceTree = SOURCE_ROOT;" }, "../x/A.xcframework"],
  [{ group: "sourceTree = BUILT_PRODUCTS_DIR;" }, undefined],
  [{ reference: 'path = /Users/me/A.xcframework; sourceTree = "<absolute>";' }, undefined],
  [{ group: "children = (F1, G2);" }, undefined],
])("the path of %j is %s", (parts, path) => {
  const [pin] = read(xcodeProject(PIN, parts));
  expect([pin.path, pin.teamId, fileAndLine(pin.at)]).toEqual([path, TEAM, "p:6"]);
});

const OBJECTS = { objects: { F: { expectedSignature: PIN, path: A, sourceTree: "SOURCE_ROOT" } } };

test.each([
  ["XML", String(plist(OBJECTS))],
  ["JSON", JSON.stringify(OBJECTS)],
  ["CRLF", xcodeProject(PIN).replaceAll("\n", "\r\n")],
])("a project in %s is read", (_, text) => {
  expect(read(text)).toMatchObject([{ path: A, teamId: TEAM }]);
});

test.each([
  [
    xcodeProject(PIN).replace("\t\tG2 =", "<<<<<<< HEAD\n\t\tG2 ="),
    "p:7:1: a merge conflict is not resolved",
  ],
  [xcodeProject(PIN).replace("P1;", "P1"), 'p:10:1: expected ";", but found "}"'],
  ['{\n a = "b', "p:2:6: this string is never closed"],
  ["{ a = b; }", "not an Xcode project"],
  ["(".repeat(10_000), "past the limit of 100 levels"],
])("refuses broken project %#", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("a project that is cut off anywhere is refused with a line", () => {
  const text = xcodeProject(PIN).trimEnd();
  for (let length = 0; length < text.length; length++) {
    expect(() => read(text.slice(0, length))).toThrow(/^p:\d+:\d+: /);
  }
});

test("a pin holds through a link and in another case, and several give one finding", async () => {
  const { findings } = await pinnedProject({
    ...sdk("store/A.xcframework", identity),
    Vendor: { link: "store" },
    [PROJECT]: xcodeProject(OTHER_PIN),
    [`Demo/${PROJECT}`]: xcodeProject(OTHER_PIN, { group: "path = ../STORE;" }),
  }).verify();
  expect(findings.map(({ rule, locations }) => [rule, locations.length])).toEqual([["unexpected-signer", 2]]);
});

test("an Xcode pin hides neither an untrusted certificate nor a missing pin of ours", async () => {
  const vendor = certify({ name: "Vendor" });
  const fingerprint = vendor.fingerprint.toUpperCase().match(/../g).join(":");
  const files = { ...sdk(A, vendor), [PROJECT]: xcodeProject(`SelfSigned:${fingerprint}`) };
  const gate = pinnedProject(files, [], { rules: { "unpinned-code": "error" } });
  expect((await gate.verify()).faults).toEqual([`unpinned-code ${A}`, `untrusted-signer ${A}`]);
  gate.replace(A, sdk(A, identity));
  expect((await gate.verify()).faults).toContain(`unexpected-signer ${A}`);
});

test.each([
  [xcodeProject(PIN), /Xcode's pins for code that is not here: Vendor\/A.xcframework \(.*pbxproj:6\)/],
  [xcodeProject("Future:1"), /pbxproj:6, whose form is not known/],
  [xcodeProject(PIN, { group: "sourceTree = SDKROOT;" }), /pbxproj:6, whose path depends on/],
])("pin %# that cannot be checked is named", async (text, caveat) => {
  const report = await pinnedProject({ ...sdk("B.xcframework", identity), [PROJECT]: text }).verify();
  expect(report.findings).toEqual([]);
  expect(report.notChecked.join("\n")).toMatch(caveat);
});

test("a folder whose pinned code lies outside it is refused with that code's path", async () => {
  const files = {
    ...sdk(A, identity),
    [`Demo/${PROJECT}`]: xcodeProject(PIN, { group: "path = ../Vendor;" }),
  };
  await expect(pinnedProject(files).verify({ input: "Demo" })).rejects.toThrow(/Xcode's pin for .*Vendor\/A/);
});

test("a broken project is a failure, unless it is an installed template with no pin", async () => {
  const broken = (folder) =>
    pinnedProject({ ...sdk(A, identity), [folder + PROJECT]: "{ <%= name %> }" }).verify();
  expect((await broken("")).failures).toMatchObject([{ message: expect.stringContaining("pbxproj:1:") }]);
  expect((await broken("node_modules/template/")).failures).toEqual([]);
});
