import { expect, test } from "vitest";
import { appleAuthority, hashOf } from "../../support/authority.js";
import { machO } from "../../support/signed.js";
import { verified } from "../../support/verify.js";
import { zipOf } from "../../support/zip.js";

const tool = machO({ identity: appleAuthority().developer() });
const zip = await zipOf({ tool });
const sha256 = (bytes) => hashOf("sha256", bytes).toString("hex");
const check = (bytes, checksum) => verified({ "a.zip": bytes }, { input: "a.zip", checksum });

test("the checksum is that of the zip, in either case", async () => {
  expect((await check(zip, sha256(zip).toUpperCase())).rules).toEqual([]);
  expect(await check(zip, sha256(tool))).toMatchObject({
    rules: ["checksum-mismatch"],
    messages: [expect.stringContaining(`has the SHA-256 ${sha256(zip)}, not ${sha256(tool)}`)],
  });
});

test("a mismatch is reported even when there is nothing to verify", async () => {
  const { rules, failures } = await check(await zipOf({ README: "" }), sha256(zip));
  expect(rules).toEqual(["checksum-mismatch"]);
  expect(failures).toHaveLength(1);
});

test("a folder has no checksum", async () => {
  await expect(verified({ tool }, { checksum: sha256(tool) })).rejects.toThrow("it is a folder");
});
