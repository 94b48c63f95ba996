import { expect, test } from "vitest";
import { duplicateEntry } from "../../../rules/lists/duplicate-entry.js";
import { archiveOf, at, check } from "../../support/archives.js";

test("reports an entry that two places write", () => {
  const problems = check(duplicateEntry, archiveOf({}, { "entitlements.txt": ["a", "b", "a", "a"] }));
  expect(problems).toMatchObject([{ path: "a", severity: undefined }]);
  expect(problems[0].marks.map(({ span }) => span.file.path)).toEqual([
    "entitlements.txt:2",
    "entitlements.txt:0",
  ]);
});

test("one literal reached through two toolchains is no fault", () => {
  const entry = () => ({ text: "a", at: at('"a"') });
  expect(check(duplicateEntry, archiveOf({}, { "entitlements.txt": [entry(), entry()] }))).toEqual([]);
});

test("a repeated line of a real list is a note", () => {
  const file = { path: "entitlements.txt", text: "a\na\n" };
  const entries = [0, 2].map((start) => ({ text: "a", at: { file, start, end: start + 1 } }));
  const archive = archiveOf({}, { "entitlements.txt": { entries, file } }, { madeBy: "input" });
  expect(check(duplicateEntry, archive)).toMatchObject([{ severity: "note" }]);
});
