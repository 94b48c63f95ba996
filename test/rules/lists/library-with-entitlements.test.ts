import { expect, test } from "vitest";
import { libraryWithEntitlements } from "../../../rules/lists/library-with-entitlements.js";
import { archiveOf, check, unknown } from "../../support/archives.js";

test("reports dylibs and bundles, and only in entitlements.txt", () => {
  const files = { tool: "executable", lib: "dylib", plugin: "bundle", other: "dylib" };
  const lists = {
    "entitlements.txt": ["tool", "lib", "plugin", "gone"],
    "without_entitlements.txt": ["other"],
  };
  expect(check(libraryWithEntitlements, archiveOf(files, lists)).map(({ path }) => path)).toEqual([
    "lib",
    "plugin",
  ]);
});

test("says nothing of an entry that is written on a branch which may not run", () => {
  const lists = { "entitlements.txt": [{ text: "lib", maybe: unknown }] };
  expect(check(libraryWithEntitlements, archiveOf({ lib: "dylib" }, lists))).toEqual([]);
});
