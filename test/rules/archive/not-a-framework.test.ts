import { expect, test } from "vitest";
import { notAFramework } from "../../../rules/archive/not-a-framework.js";
import { archiveOf, check, unknown } from "../../support/archives.js";

const folders = (files, rest) => check(notAFramework, archiveOf(files, {}, rest)).map(({ path }) => path);
const OPAQUE = { kind: "opaque", cause: unknown, expected: false };

test("reports each plain folder that the signer will sign, once", () => {
  const files = {
    "include/framework/a.h": "file",
    "include/framework/b.h": "file",
    "xcframework/K.framework/K": "dylib",
    "inner.zip": "zip",
    "inner.zip/docs.framework/deep/Info.plist": "file",
  };
  expect(folders(files)).toEqual(["include/framework", "xcframework", "inner.zip/docs.framework"]);
});

test.each([
  ["a flat framework", { "K.framework/K": "dylib" }],
  ["a versioned framework", { "K.framework/Versions/A/Resources/Info.plist": "file" }],
  ["an xcframework", { "K.xcframework/ios/libk.a": "file", "K.xcframework/Info.plist": "file" }],
  ["other names", { "my_framework/a": "file", "Framework/a": "file", "K.framework.dSYM/a": "file" }],
  ["a file or an inner zip", { framework: "file", "a.framework": "zip", "a.framework/b": "file" }],
  ["a folder in a jar", { "a.jar": "zip", "a.jar/org/framework/A.class": "file" }],
  ["a folder that may hold more", { "K.framework": OPAQUE, "K.framework/a.h": "file" }],
  ["a folder whose resources are not known", { "K.framework/Resources": OPAQUE, "K.framework/a.h": "file" }],
  ["a folder that may not be packed", { "framework/a.h": { kind: "file", maybe: unknown } }],
])("passes over %s", (_, files) => {
  expect(folders(files)).toEqual([]);
});

test("says nothing of a zip that is not wholly known", () => {
  expect(folders({ "framework/a.h": "file" }, { incomplete: unknown })).toEqual([]);
});
