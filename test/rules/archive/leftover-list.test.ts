import { expect, test } from "vitest";
import { AFTER, auditOf, BEFORE, faults } from "../../support/audit.js";
import { zipOf } from "../../support/zip.js";

test("reports a list at any depth of a signed archive", async () => {
  const inner = await zipOf({ "a/unsigned_binaries.txt": "" });
  const { findings } = await auditOf({ ...BEFORE, ...AFTER, "inner.zip": inner });
  expect(findings).toMatchObject(
    ["entitlements.txt", "inner.zip/a/unsigned_binaries.txt", "without_entitlements.txt"].map((path) => ({
      rule: "leftover-list",
      severity: "warning",
      path,
    })),
  );
});

test("lists belong in an archive that has yet to be signed, even beside a vendor's signatures", async () => {
  expect(faults(await auditOf({ ...BEFORE, ...AFTER }, { stage: "unsigned" }))).toEqual([]);
});
