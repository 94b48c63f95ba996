import { expect, test } from "vitest";
import { listedInJar } from "../../../rules/lists/listed-in-jar.js";
import { archiveOf, check, unknown } from "../../support/archives.js";

const paths = (files, lists) => check(listedInJar, archiveOf(files, lists)).map(({ path }) => path);

test("reports an entry below a jar, at any depth, and none below a zip or a folder named like a jar", () => {
  const binaries = ["a.jar/x", "b.zip/c.jar/d.zip/x", "b.zip/x", "folder.jar/x"];
  const files = {
    ...Object.fromEntries(binaries.map((path) => [path, "dylib"])),
    ...Object.fromEntries(
      ["a.jar", "b.zip", "b.zip/c.jar", "b.zip/c.jar/d.zip"].map((path) => [path, "zip"]),
    ),
  };
  expect(paths(files, { "without_entitlements.txt": binaries })).toEqual(["a.jar/x", "b.zip/c.jar/d.zip/x"]);
});

test("reports an entry below a jar whose contents are not known", () => {
  const files = { "a.jar": { kind: "opaque", cause: unknown, expected: true } };
  expect(paths(files, { "entitlements.txt": ["a.jar/x"] })).toEqual(["a.jar/x"]);
});

test("passes over what is meant to stay unsigned, a stale entry and a conditional one", () => {
  const files = { "a.jar": "zip", "a.jar/x": "dylib", "a.jar/y": "dylib" };
  const lists = {
    "unsigned_binaries.txt": ["a.jar/x"],
    "entitlements.txt": ["a.jar/gone", { text: "a.jar/y", maybe: unknown }],
  };
  expect(paths(files, lists)).toEqual([]);
});
