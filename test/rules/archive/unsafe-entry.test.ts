import { expect, test } from "vitest";
import { auditOf, BEFORE, faults } from "../../support/audit.js";
import { rawZip, zipOf } from "../../support/zip.js";

test.each([
  ["../up", "has .. in its name"],
  ["/etc/file", "has an absolute name"],
  ["a", "has the name of an earlier entry"],
  ["a/b", "lies below a file or link"],
  ["x\0y", "has a name that no file can have"],
])("reports the name %j", async (name, what) => {
  const { findings } = await auditOf(rawZip([{ name: "a" }, { name }]));
  expect(findings).toMatchObject([
    { rule: "unsafe-entry", path: name, message: expect.stringContaining(what) },
  ]);
});

test("reports names that are one on a Mac, and links that lead out, in inner zips too", async () => {
  const inner = await zipOf({ out: { link: "../bin/tool" }, in: { link: "absent" } });
  const report = await auditOf({ ...BEFORE, "readme.md": "", "inner.zip": inner });
  expect(faults(report)).toEqual(["unsafe-entry inner.zip/out", "unsafe-entry readme.md"]);
  expect(report.findings[1].message).toContain("and README.md are one name on a Mac");
});

test("dots inside a name, and a link that stays inside, are safe", async () => {
  expect(faults(await auditOf({ ...BEFORE, "a..b/..c": "", "bin/up": { link: "../README.md" } }))).toEqual(
    [],
  );
});
