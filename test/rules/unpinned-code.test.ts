import { join } from "node:path";
import { expect, test } from "vitest";
import { appleAuthority, TEAM } from "../support/authority.js";
import { pinnedProject, sdk } from "../support/project.js";
import { machO } from "../support/signed.js";
import { tempFolder } from "../support/temp.js";

const identity = appleAuthority().developer();
const tool = machO({ identity });
const ON = { rules: { "unpinned-code": "error" } };
const OTHER = "OTHER12345";

test("it is off until the configuration turns it on, and a flag counts as a pin", async () => {
  expect((await pinnedProject({ tool }).verify()).faults).toEqual([]);
  expect((await pinnedProject({ tool }, [], ON).verify()).faults).toEqual(["unpinned-code tool"]);
  expect((await pinnedProject({ tool }, [], ON).verify({ teamId: TEAM })).faults).toEqual([]);
});

test.each(["Pods/A", "./Pods/A/", "Pods\\A", "**/A", "Pods/A*/", "Pods/A/**", "Pods/A/bin/tool"])(
  "the pin %s covers the code inside Pods/A, and nothing beside it",
  async (path) => {
    const gate = pinnedProject(
      { "Pods/A/bin/tool": tool, "Pods/BA/tool": tool },
      [{ path, teamId: OTHER }],
      ON,
    );
    expect((await gate.verify()).faults).toEqual([
      "unexpected-signer Pods/A/bin/tool",
      "unpinned-code Pods/BA/tool",
    ]);
  },
);

test("a pin for a path is an exception to the pin for its folder", async () => {
  const pins = [
    { path: ".", teamId: OTHER },
    { path: "a/tool", teamId: TEAM },
  ];
  const { faults } = await pinnedProject({ "a/tool": tool, "b/tool": tool }, pins, ON).verify();
  expect(faults).toEqual(["unexpected-signer b/tool"]);
});

test("a link that stands for code outside the folder is unpinned, and one inside is not", async () => {
  const outside = join(tempFolder(sdk("B.xcframework", identity)), "B.xcframework");
  const files = {
    ...sdk("store/A.xcframework", identity),
    "A.xcframework": { link: "store/A.xcframework" },
    "B.xcframework": { link: outside },
  };
  const { faults, notChecked } = await pinnedProject(files, [{ path: "**", teamId: TEAM }], ON).verify();
  expect(faults).toEqual(["unpinned-code B.xcframework"]);
  expect(notChecked).toContain("links that lead out of the folder: B.xcframework");
});

test("what Git keeps is not the project's code, and what SwiftPM unpacked is", async () => {
  const files = {
    ".git/HEAD": "",
    ".git/lfs/objects/ab": tool,
    ...sdk(".build/artifacts/a/A.xcframework", identity),
  };
  const { faults, notChecked } = await pinnedProject(files, [], ON).verify();
  expect(faults).toEqual(["unpinned-code .build/artifacts/a/A.xcframework"]);
  expect(notChecked.at(-1)).toContain(".git");
});
