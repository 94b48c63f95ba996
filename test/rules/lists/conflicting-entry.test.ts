import { expect, test } from "vitest";
import { conflictingEntry } from "../../../rules/lists/conflicting-entry.js";
import { archiveOf, check, unknown } from "../../support/archives.js";

test("names both lists, and warns that unsigned wins", () => {
  const archive = archiveOf({ a: "dylib" }, { "entitlements.txt": ["a"], "unsigned_binaries.txt": ["a"] });
  const [problem] = check(conflictingEntry, archive);
  expect(problem.message).toBe("a is in entitlements.txt and unsigned_binaries.txt of tools.zip");
  expect(problem.help).toContain("leaves it unsigned");
  expect(problem.marks).toHaveLength(2);
});

test("a repeat in one list, or an entry under an unknown condition, is no conflict", () => {
  const lists = {
    "entitlements.txt": ["a", "a"],
    "without_entitlements.txt": [{ text: "a", maybe: unknown }],
  };
  expect(check(conflictingEntry, archiveOf({ a: "dylib" }, lists))).toEqual([]);
});
