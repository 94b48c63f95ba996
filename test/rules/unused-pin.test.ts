import { expect, test } from "vitest";
import { appleAuthority, TEAM } from "../support/authority.js";
import { pinnedProject } from "../support/project.js";
import { machO } from "../support/signed.js";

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

test("a pin inside an archive that cannot be read is not unused", async () => {
  const gate = pinnedProject({ tool, "a.zip": "PK\x03\x04cut" }, [{ path: "a.zip/tool", teamId: TEAM }]);
  expect(await gate.verify()).toMatchObject({ faults: [], failures: [expect.anything()] });
});
