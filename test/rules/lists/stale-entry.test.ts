import { expect, test } from "vitest";
import { staleEntry } from "../../../rules/lists/stale-entry.js";
import { archiveOf, check, marked, unknown } from "../../support/archives.js";

const stale = (files, ...entries) => check(staleEntry, archiveOf(files, { "entitlements.txt": entries }));

test.each([
  ["gone", "is not a file in the zip"],
  ["notes.txt", "is not a Mach-O file"],
  ["alias", "is a link"],
])("%s %s", (entry, what) => {
  const [problem] = stale({ "notes.txt": "file", alias: "-> notes.txt" }, entry);
  expect(problem.message).toBe(`entitlements.txt of tools.zip lists ${entry}, which ${what}`);
  expect(marked(problem)).toEqual([`listed here: "${entry}"`]);
  expect(problem.help).toContain("remove the entry");
});

test.each([
  ["ios-x84_64/Kit", "ios-x86_64/Kit", "spelled differently"],
  ["Tester", "tester", "case"],
  ["cafe\u0301", "caf\u00e9", "Unicode form"],
  ["tester ", "tester", "spaces"],
  ["./tester", "tester", "plain relative path"],
  ["bin\\tester", "bin/tester", "backslashes"],
  ["Versions/A/Kit", "Kit.framework.zip/Versions/A/Kit", "lacks the prefix Kit.framework.zip/"],
  ["out/tester", "tester", "extra prefix out/"],
  ["old-folder/tester", "bin/tester", "folders differ"],
  ["shapes", "libshapes.dylib", "lib prefix"],
])("pairs %j with %j", (entry, path, difference) => {
  const [problem] = stale({ [path]: "executable" }, entry);
  expect(problem.help).toBe(`did you mean ${JSON.stringify(path)}?`);
  expect(problem.notes[0]).toContain(difference);
});

test("follows a framework's links to the binary", () => {
  const files = {
    "K/Versions/A/Kit": "dylib",
    "K/Versions/Current": "-> A",
    "K/Kit": "-> Versions/Current/Kit",
  };
  expect(stale(files, "K/Kit")[0].help).toBe('did you mean "K/Versions/A/Kit"?');
});

test("gives each of two typos its own binary", () => {
  const problems = stale(
    { "a/x86_64/Kit": "dylib", "b/x86_64/Kit": "dylib" },
    "b/x84_64/Kit",
    "a/x84_64/Kit",
  );
  expect(problems.map(({ help }) => help)).toEqual([
    'did you mean "b/x86_64/Kit"?',
    'did you mean "a/x86_64/Kit"?',
  ]);
});

test("does not offer a binary that is listed already", () => {
  expect(stale({ tool_x64: "executable" }, "tool_x64", "tool_x86")[0].help).toContain("remove the entry");
});

test("does not check what lies below an opaque folder, or a line of spaces", () => {
  const sdk = { kind: "opaque", cause: unknown, expected: true };
  expect(stale({ sdk }, "sdk/bin/run", "  ", "sdk2/run").map(({ path }) => path)).toEqual(["sdk2/run"]);
});
