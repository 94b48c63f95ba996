import { expect, test } from "vitest";
import { unsignedFrameworkBinary } from "../../../rules/lists/unsigned-framework-binary.js";
import { archiveOf, check } from "../../support/archives.js";

test.each([
  ["K.xcframework/ios-arm64/K.framework/K", true],
  ["inner.zip/K.framework/Versions/A/K", true],
  ["K.framework/Versions/A/Libraries/libx.dylib", false],
  ["K.framework.zip/Versions/A/K", false],
  ["K.xcframework/ios-arm64/dSYMs/K.framework.dSYM/Contents/Resources/DWARF/K", false],
  ["a.jar/K.framework/K", false],
])("%s is signed anyway: %s", (path, expected) => {
  const archive = archiveOf({ "a.jar": "zip", [path]: "dylib" }, { "unsigned_binaries.txt": [path] });
  expect(check(unsignedFrameworkBinary, archive).map((it) => it.path)).toEqual(expected ? [path] : []);
});

test("leaves a stale entry, and one that is in two lists, to their own rules", () => {
  const lists = {
    "unsigned_binaries.txt": ["A.framework/A", "Gone.framework/Gone"],
    "without_entitlements.txt": ["A.framework/A", "B.framework/B"],
  };
  const files = { "A.framework/A": "dylib", "B.framework/B": "dylib" };
  expect(check(unsignedFrameworkBinary, archiveOf(files, lists))).toEqual([]);
});
