import { expect, test } from "vitest";
import { auditOf, faults } from "../../support/audit.js";
import { zipOf } from "../../support/zip.js";

test("reports a ._ file inside a bundle, and no other", async () => {
  const paths = ["Kit.framework/._Kit", "._Kit.framework", "docs/._a", "__MACOSX/Kit.framework/._Kit"];
  const { findings } = await auditOf(Object.fromEntries(paths.map((path) => [path, "attributes"])));
  expect(findings.filter(({ rule }) => rule === "macos-detritus")).toMatchObject([
    { severity: "warning", path: paths[0] },
  ]);
});

test("the root of a framework's zip is a bundle, unless the framework lies in it", async () => {
  const report = await auditOf({
    "A.framework.zip": await zipOf({ "._Info.plist": "", "__MACOSX/._Info.plist": "" }),
    "B.framework.zip": await zipOf({ "._B.framework": "", "B.framework/Info.plist": "" }),
  });
  expect(faults(report)).toEqual(["macos-detritus A.framework.zip/._Info.plist"]);
});
