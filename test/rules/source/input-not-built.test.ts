import { expect, test } from "vitest";
import { inputNotBuilt } from "../../../rules/source/input-not-built.js";
import { at, check, checkoutOf } from "../../support/archives.js";

test.each([
  [{ name: "ios", targetsAt: at("targets") }, "the build ios does not make"],
  [undefined, "no build of mac.json makes"],
])("names the build that should make the file, if there is one", (build, clause) => {
  const unbuilt = [
    { builder: "mac.json", script: "pack.py", path: "out/ios/tool", taskAt: at("task"), build },
  ];
  expect(check(inputNotBuilt, checkoutOf({ unbuilt }))[0].message).toBe(
    `pack.py reads out/ios/tool, which ${clause}`,
  );
});
