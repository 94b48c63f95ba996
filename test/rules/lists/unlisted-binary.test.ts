import { expect, test } from "vitest";
import { unlistedBinary } from "../../../rules/lists/unlisted-binary.js";
import { archiveOf, at, check, marked, unknown } from "../../support/archives.js";

const collector = {
  label: "//zip:list",
  dataKeys: ["with_key"],
  reached: new Map([["//a:a", "a/BUILD.gn"]]),
  declaredAt: at("list"),
};
const collected = { "entitlements.txt": { entries: [], collector } };
const tool = (metadata = []) => ({
  packedAt: at("destination"),
  leaf: { label: "//tool:tool", declaredAt: at("executable", "tool/BUILD.gn"), depsPath: [], metadata },
});

test("passes when every binary is in some list", () => {
  const lists = {
    "entitlements.txt": ["a"],
    "without_entitlements.txt": ["b"],
    "unsigned_binaries.txt": ["c"],
  };
  const files = { a: "executable", b: "dylib", c: "dsym", d: "file", e: "-> a" };
  expect(check(unlistedBinary, archiveOf(files, lists))).toEqual([]);
});

test("names the leaf that has no metadata, and the dep that the collector needs too", () => {
  const [problem] = check(unlistedBinary, archiveOf({ tool: tool() }, collected));
  expect(problem.message).toBe("tool is in tools.zip but in no signing list");
  expect(problem.notes).toEqual([
    "leaf: //tool:tool (tool/BUILD.gn:1)",
    "cause: no metadata on the leaf names it",
  ]);
  expect(problem.help).toBe(
    'add `metadata = { with_key = [ "tool" ] }` to //tool:tool, and add that target to the deps of //zip:list',
  );
  expect(marked(problem)).toEqual(["packed here: destination", "built here: executable"]);
});

test("tells metadata that the collector does not reach from no metadata", () => {
  const metadata = [{ target: "//tool:tool", key: "with_key", value: "tool", at: at('"tool"') }];
  const [problem] = check(unlistedBinary, archiveOf({ tool: tool(metadata) }, collected));
  expect(problem.notes[1]).toContain("the collector //zip:list does not reach");
  expect(problem.help).toBe('add "//tool:tool" to the deps of //zip:list');
});

test("says when the metadata has a key that this zip does not collect", () => {
  const metadata = [{ target: "//tool:tool", key: "other_key", value: "tool", at: at('"tool"') }];
  const [problem] = check(unlistedBinary, archiveOf({ tool: tool(metadata) }, collected));
  expect(problem.notes[1]).toContain("under the key other_key");
});

test.each([
  ["executable", [], "entitlements.txt"],
  ["dylib", [], "without_entitlements.txt"],
  ["dsym", [], "without_entitlements.txt"],
  ["dsym", ["unsigned_binaries.txt"], "unsigned_binaries.txt"],
])("sends a %s, given also %j, to %s", (type, more, list) => {
  const names = ["entitlements.txt", "without_entitlements.txt", ...more];
  const archive = archiveOf({ x: type }, Object.fromEntries(names.map((name) => [name, []])));
  expect(check(unlistedBinary, archive)[0].help).toBe(`add "x" to ${list}`);
});

test("points at the entry that nearly names it", () => {
  const [problem] = check(
    unlistedBinary,
    archiveOf({ tester: "executable" }, { "entitlements.txt": ["tsteer1", "tseter"] }),
  );
  expect(marked(problem)).toEqual(['this entry nearly names it: "tseter"']);
});

test.each([
  ["there is no list", archiveOf({ a: "executable" })],
  [
    "a list may hold more",
    archiveOf({ a: "executable" }, { "entitlements.txt": { entries: [], incomplete: unknown } }),
  ],
  ["the binary may not be packed", archiveOf({ a: { maybe: unknown } }, { "entitlements.txt": [] })],
])("leaves it to another rule when %s", (_, archive) => {
  expect(check(unlistedBinary, archive)).toEqual([]);
});
