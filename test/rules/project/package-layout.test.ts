import { expect, test } from "vitest";
import { appleAuthority } from "../../support/authority.js";
import { manifest, pinnedProject, sdk } from "../../support/project.js";
import { framework, under } from "../../support/signed.js";
import { zipOf } from "../../support/zip.js";

const identity = appleAuthority().developer();
const A = sdk("A.xcframework", identity);
const check = (path, files) =>
  pinnedProject({ ...files, "Package.swift": manifest(`.binaryTarget(name: "A", path: "${path}")`) }).verify({
    input: "Package.swift",
  });

test.each([
  ["a folder", "A.xcframework", A],
  ["a zip", "a.zip", { "a.zip": await zipOf(A) }],
  ["a zip with the xcframework deep inside", "a.zip", { "a.zip": await zipOf(under("x/y", A)) }],
  ["an artifact bundle with no code for a Mac", "t", { "t/info.json": '{ "artifacts": {} }' }],
])("SwiftPM takes %s", async (_, path, files) => {
  expect(await check(path, files)).toMatchObject({ findings: [], failures: [] });
});

test.each([
  ["but another zip, b.zip", "a.zip", { "a.zip": await zipOf({ "b.zip": await zipOf(A) }) }],
  [
    "holds no xcframework",
    "a.zip",
    { "a.zip": await zipOf(under("A.framework", framework("A", { identity }))) },
  ],
  ["holds no xcframework", "a.zip", { "a.zip": await zipOf({ README: "" }) }],
  ["is not a zip", "a.txt", { "a.txt": "text" }],
  ["does not exist", "B.xcframework", A],
  ["is an absolute path", "/A.xcframework", A],
])("one finding says: %s", async (words, path, files) => {
  expect(await check(path, files)).toMatchObject({
    findings: [{ rule: "package-layout", message: expect.stringContaining(words), locations: [{ line: 5 }] }],
    failures: [],
  });
});
