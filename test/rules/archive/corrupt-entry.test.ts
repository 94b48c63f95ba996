import { expect, test } from "vitest";
import { AFTER, auditOf, BEFORE, faults } from "../../support/audit.js";
import { rawZip, zipOf } from "../../support/zip.js";

const damaged = (files, path, damage = { crc: 1 }) =>
  rawZip(Object.entries(files).map(([name, data]) => ({ name, data, ...(name === path && damage) })));

test.each(["README.md", "bin/tool", "entitlements.txt"])(
  "a wrong CRC of %s is the only fault",
  async (path) => {
    const report = await auditOf(damaged(BEFORE, path));
    expect(faults(report)).toEqual([`corrupt-entry ${path}`]);
    expect(report.findings[0].message).toContain("but the zip records 00000001");
  },
);

test("reports a wrong size", async () => {
  const { findings } = await auditOf(damaged(BEFORE, "README.md", { size: 3 }));
  expect(findings).toMatchObject([{ message: expect.stringContaining("more than the 3 bytes") }]);
});

test("the entries of a truncated inner zip are not called stale", async () => {
  const inner = (await zipOf({ tool: BEFORE["bin/tool"] })).subarray(0, -30);
  const report = await auditOf({ "inner.zip": inner, "entitlements.txt": "inner.zip/tool" });
  expect(faults(report)).toEqual(["corrupt-entry inner.zip"]);
  expect(report.archives[0].opaque).toEqual(["inner.zip"]);
});

test("--quick passes over it, and says so", async () => {
  const report = await auditOf(damaged(BEFORE, "README.md"), { quick: true });
  expect(report).toMatchObject({
    findings: [],
    notChecked: [expect.stringContaining("CRCs"), expect.stringContaining("no signature")],
  });
});

test.each([false, true])("damaged signed code is reported once (quick: %s)", async (quick) => {
  const report = await auditOf(damaged(AFTER, "bin/tool"), { quick });
  expect([faults(report), report.failures]).toEqual([["corrupt-entry bin/tool"], []]);
});
