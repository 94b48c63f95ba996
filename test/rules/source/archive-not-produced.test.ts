import { expect, test } from "vitest";
import { archiveNotProduced } from "../../../rules/source/archive-not-produced.js";
import { at, check, checkoutOf } from "../../support/archives.js";

test.each([
  ["out/x64/tool.zip", "it makes out/x64/tool.zip"],
  ["out/arm64-release/tools.zip", "it makes out/arm64-release/tools.zip"],
  ["out/x64/Tools.zip", "which differs only in letter case"],
  ["out/x64/all-host-tools.zip", "it makes out/x64/all-host-tools.zip"],
  ["out/x64/sdk-archive.zip", "add the target or generator"],
])("when the build makes %s, says: %s", (path, help) => {
  const unproduced = [
    {
      builder: "mac.json",
      archive: "x64/tools.zip",
      source: "out/x64/tools.zip",
      publishedAt: at("x"),
      made: [{ path }],
    },
  ];
  expect(check(archiveNotProduced, checkoutOf({ unproduced }))).toMatchObject([
    { builder: "mac.json", archive: "x64/tools.zip", help: expect.stringContaining(help) },
  ]);
});
