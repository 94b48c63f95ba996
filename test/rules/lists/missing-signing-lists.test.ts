import { expect, test } from "vitest";
import { missingSigningLists } from "../../../rules/lists/missing-signing-lists.js";
import { archiveOf, check } from "../../support/archives.js";

test("reports code without a list, once", () => {
  const problems = check(missingSigningLists, archiveOf({ a: "dylib", b: "executable" }));
  expect(problems.map(({ message }) => message)).toEqual([
    "tools.zip holds Mach-O code (a and 1 more binary) but has no signing list",
  ]);
});

test.each([
  ["tools/entitlements.txt", "tools/entitlements.txt is not at the root"],
  ["entitlement.txt", "name it entitlements.txt"],
])("points out the list at %s", (path, help) => {
  expect(check(missingSigningLists, archiveOf({ a: "dylib", [path]: "file" }))[0].help).toContain(help);
});

test.each([
  ["an empty list", archiveOf({ a: "dylib" }, { "entitlements.txt": [] })],
  ["dSYMs alone", archiveOf({ "Contents/Resources/DWARF/Kit": "dsym" })],
  ["no code", archiveOf({ "notes.txt": "file" })],
])("passes an archive with %s", (_, archive) => {
  expect(check(missingSigningLists, archive)).toEqual([]);
});
