import { expect, test } from "vitest";
import { release } from "../../../src/index.js";
import { without } from "../../support/audit.js";
import { engine } from "../../support/engine.js";
import { fixtureZips, FOLDER, HASH, serveBucket } from "../../support/release.js";

const NAME = "android-arm64-release/darwin-x64.zip";

async function findingsWithout(stage, setting = "") {
  const target = "- name: Mac mac_android_aot_engine\n";
  const root = engine({ "flutter/.ci.yaml": [target, `${target}    ${setting}\n`] });
  await serveBucket(without(await fixtureZips(stage), NAME));
  return (await release(root, { engine: HASH, stage, builders: ["mac_android_aot_engine"] })).findings;
}

test("reports a 404 with its URL, at the line that publishes the zip", async () => {
  expect(await findingsWithout("signed")).toMatchObject([
    {
      rule: "archive-missing",
      severity: "error",
      archive: NAME,
      builder: "mac_android_aot_engine.json",
      notes: [expect.stringContaining(FOLDER + NAME)],
      locations: [{ file: "flutter/ci/builders/mac_android_aot_engine.json" }],
    },
  ]);
});

test.each([
  ["note", "signed", "bringup: true"],
  ["note", "signed", "enabled_branches: [master]"],
  ["error", "unsigned", "enabled_branches: [master]"],
  ["error", "signed", "enabled_branches: [beta, stable]"],
  ["note", "unsigned", "enabled_branches: [beta, stable]"],
])("is of severity %s in a %s release whose builder has %s", async (severity, stage, setting) => {
  expect(await findingsWithout(stage, setting)).toMatchObject([{ rule: "archive-missing", severity }]);
});
