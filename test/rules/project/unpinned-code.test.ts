import { join } from "node:path";
import { expect, test } from "vitest";
import { appleAuthority, TEAM } from "../../support/authority.js";
import { pinnedProject, project, sdk } from "../../support/project.js";
import { machO } from "../../support/signed.js";
import { tempFolder } from "../../support/temp.js";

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
    const repo = pinnedProject(
      { "Pods/A/bin/tool": tool, "Pods/BA/tool": tool },
      [{ path, teamId: OTHER }],
      ON,
    );
    expect((await repo.verify()).faults).toEqual([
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

test.each([".git/A.xcframework", "__MACOSX/A.xcframework", "plain"])(
  "a link that is named like code and leads to %s is unpinned",
  async (link) => {
    const files = { tool, ".git/HEAD": "", [`${link}/ios/libA.a`]: "!<arch>\n", "A.xcframework": { link } };
    const { faults } = await pinnedProject(files, [{ path: "**", teamId: TEAM }], ON).verify();
    expect(faults).toEqual(["unpinned-code A.xcframework"]);
  },
);

test("a link to a library under another name, or to a framework of headers, is no fault", async () => {
  const files = {
    "libA.1": tool,
    "libA.dylib": { link: "libA.1" },
    "store/H.framework/Headers/H.h": "",
    "H.framework": { link: "store/H.framework" },
  };
  expect((await pinnedProject(files, [{ path: "**", teamId: TEAM }], ON).verify()).faults).toEqual([]);
});

test.each([
  ["a link", "A.xcframework", { "A.xcframework": { link: "B.xcframework" } }, "unpinned-code"],
  ["a file that is not code", "tool", { tool: "#!/bin/sh\n" }, "unpinned-code"],
  ["a file that is not code", "unsigned", { unsigned: "#!/bin/sh\n" }, "checksum-mismatch"],
  ["a folder that is not a bundle", "unsigned", { "unsigned/README": "" }, "checksum-mismatch"],
])(
  "%s in the place of the pinned %s is an error until the pin is dropped",
  async (what, path, added, rule) => {
    const repo = project({
      ...sdk("A.xcframework", identity),
      ...sdk("B.xcframework", identity),
      tool,
      unsigned: machO(),
    });
    await repo.pin({ acceptUnsigned: true });
    repo.replace(path, added);
    expect((await repo.verify()).findings).toMatchObject([
      { rule, severity: "error", message: `${path} is pinned as code, but is now ${what}` },
    ]);
    expect((await repo.pin({ update: true })).faults).toEqual([]);
  },
);

test("a pin on what is not code is only unused while the rule is off, or if it names a part of a bundle", async () => {
  const files = { ...sdk("A.xcframework", identity), script: "#!/bin/sh\n" };
  const pins = (...paths) => paths.map((path) => ({ path, teamId: TEAM }));
  expect((await pinnedProject(files, pins("script")).verify()).faults).toEqual(["unused-pin script"]);
  const repo = pinnedProject(files, pins("A.xcframework", "A.xcframework/Info.plist"), ON);
  expect((await repo.verify()).faults).toEqual(["unused-pin A.xcframework/Info.plist"]);
});
