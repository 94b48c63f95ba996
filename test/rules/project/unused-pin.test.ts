import { join } from "node:path";
import { expect, test } from "vitest";
import { appleAuthority, TEAM } from "../../support/authority.js";
import { cliJson } from "../../support/cli.js";
import { pinnedProject } from "../../support/project.js";
import { BINARY } from "../../support/samples.js";
import { machO } from "../../support/signed.js";
import { tempFolder } from "../../support/temp.js";

const tool = machO({ identity: appleAuthority().developer() });
const files = { "Pods/tool": tool, "Carthage/tool": tool };

test.each([
  ["Pods/gone", "", true],
  ["Pods/gone", "Pods", true],
  ["Pods/*/gone", "Pods", true],
  ["**/gone", "", true],
  ["SQLite.swift/gone", "", true],
  ["Pods/gone", "Carthage", false],
  ["Pods/gone", "Pods/tool", false],
  ["**/gone", "Pods", false],
  ["../other/gone", "", false],
  ["Package.swift/A/A.xcframework", "", false],
  ["https://example.com/a.zip/A.xcframework", "", false],
])("the pin %s in a run over '%s' is unused: %s", async (path, input, isUnused) => {
  const { faults, notChecked } = await pinnedProject(files, [{ path, teamId: TEAM }]).verify({ input });
  expect(faults).toEqual(isUnused ? [`unused-pin ${path}`] : []);
  expect(notChecked.includes(`signer pins that match nothing here: ${path}`)).toBe(!isUnused);
});

test("a trusted copy of the configuration, kept elsewhere, still has its unused pins reported", async () => {
  const signers = ["Pods/tool", "Pods/gone"].map((path) => ({ path, teamId: BINARY.teamId }));
  const text = JSON.stringify({ signers });
  const root = tempFolder({
    "trusted/c.json": text,
    "app/codesign-audit.json": "{}",
    "app/Pods/tool": BINARY.read(),
  });
  const args = ["verify", ".", "--config", "../trusted/c.json", "--codesign", "never"];
  const { report } = await cliJson(args, { cwd: join(root, "app") });
  expect(report.findings).toMatchObject([{ rule: "unused-pin", path: "Pods/gone" }]);
  expect(report.notChecked.join()).toContain("codesign-audit.json, which is not the configuration in use");
});

test("a pin inside an archive that cannot be read is not unused", async () => {
  const repo = pinnedProject({ tool, "a.zip": "PK\x03\x04cut" }, [{ path: "a.zip/tool", teamId: TEAM }]);
  expect(await repo.verify()).toMatchObject({ faults: [], failures: [expect.anything()] });
});
