import { expect, test } from "vitest";
import { malformedList } from "../../../rules/lists/malformed-list.js";
import { archiveOf, check } from "../../support/archives.js";

const flaws = (list, files = {}) =>
  check(malformedList, archiveOf(files, { "entitlements.txt": list })).map(({ message }) => message);

test.each([
  [" a", "has spaces around it"],
  ["a\t", "has spaces around it"],
  ["./a", "starts with ./ or /"],
  ["bin\\a", "has a backslash"],
  ["bin//a", "is not a plain path"],
  ['["a"]', "is in quotes"],
  ["a\u200b", "has an invisible character"],
  [{ text: "ab", concatenated: ["a", "b"] }, "is 2 entries with no newline between them"],
])("%j %s", (entry, flaw) => {
  expect(flaws([entry])).toEqual([expect.stringContaining(flaw)]);
});

test.each([
  ["utf-16", 1],
  ["invalid", 1],
  ["utf-8-bom", 0],
])("a list stored as %s gives %i findings", (encoding, count) => {
  expect(flaws({ entries: ["a"], encoding })).toHaveLength(count);
});

test("passes plain lines, lines of spaces, and an odd name that is exact", () => {
  expect(flaws(["My Tool.app/run", ".hidden/a", " ", "odd "], { "odd ": "executable" })).toEqual([]);
});
