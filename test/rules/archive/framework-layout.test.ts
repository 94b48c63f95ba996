import { expect, test } from "vitest";
import { frameworkLayout } from "../../../rules/archive/framework-layout.js";
import { archiveOf, check } from "../../support/archives.js";

const framework = (root, changes = {}) =>
  Object.fromEntries(
    Object.entries({
      "Versions/A/Kit": "dylib",
      "Versions/A/Resources/Info.plist": "file",
      "Versions/Current": "-> A",
      Kit: "-> Versions/Current/Kit",
      Resources: "-> Versions/Current/Resources",
      ...changes,
    })
      .filter(([, kind]) => kind)
      .map(([path, kind]) => [root + path, kind]),
  );
const copied = {
  Kit: "dylib",
  "Versions/Current": undefined,
  "Versions/Current/Kit": "dylib",
  Resources: undefined,
  "Resources/Info.plist": "file",
};

test.each([
  ["a versioned framework", framework("Kit.framework/")],
  ["a flat one", { "Kit.framework/Kit": "dylib", "Kit.framework/Info.plist": "file" }],
  ["lists in a zipped one", framework("Kit.framework.zip/", { "entitlements.txt": "file" })],
  ["a Versions folder outside any framework", framework("docs/", { README: "file" })],
])("passes %s", (_, files) => {
  expect(check(frameworkLayout, archiveOf(files))).toEqual([]);
});

test("reports links that became copies, once for the framework", () => {
  expect(check(frameworkLayout, archiveOf(framework("Kit.framework/", copied)))).toMatchObject([
    {
      path: "Kit.framework",
      message: "Kit.framework in tools.zip has copies where it needs links: Kit, Resources, Versions/Current",
      notes: [
        "copy: Kit.framework/Kit is a Mach-O file where a link should be",
        "copy: Kit.framework/Versions/Current/Kit is a Mach-O file where a link should be",
      ],
    },
  ]);
});

test("takes a .framework.zip for the framework's root", () => {
  expect(
    check(frameworkLayout, archiveOf(framework("", copied), {}, { name: "Kit.framework.zip" })),
  ).toHaveLength(1);
});

test("reports a stray file in the root", () => {
  const problems = check(frameworkLayout, archiveOf(framework("Kit.framework/", { LICENSE: "file" })));
  expect(problems.map(({ path }) => path)).toEqual(["Kit.framework/LICENSE"]);
});
