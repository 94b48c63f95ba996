import { expect, test } from "vitest";
import { revokedCertificate } from "../../../rules/signature/revoked-certificate.js";
import { verifyTree } from "../../../src/apple/verify.js";
import { memoryTree } from "../../../src/tree/memory.js";
import { appleAuthority } from "../../support/authority.js";
import { app, fat, machO, under } from "../../support/signed.js";

// The OCSP protocol itself is tested in test/apple/trust/ocsp.test.ts.
const apple = appleAuthority();
const current = apple.developer();
const revoked = apple.developer({ name: "Old" });

async function messages(files) {
  const revocationOf = async ({ name }) =>
    name === "Old" ? { status: "revoked", revokedAt: "2024-01-02T03:04:05.000Z" } : { status: "good" };
  const { signatures } = await verifyTree(memoryTree(files), { name: "input", revocationOf });
  return Array.from(revokedCertificate.check({ signature: signatures[0] }), ({ message }) => message);
}

test("the slice, the certificate and the day are named", async () => {
  const tool = fat(machO({ identity: current }), machO({ identity: revoked, architecture: "x86_64" }));
  expect(await messages({ tool })).toEqual([
    'tool is signed for x86_64 with "Old", which was revoked on 2024-01-02',
  ]);
});

test("nested code counts, as the seal relies on its signer", async () => {
  const files = { helper: machO({ identity: revoked }) };
  const bundle = (nested) => under("A.app", app("A", { identity: current, files, nested }));
  expect(await messages(bundle({ helper: "anchor apple generic" }))).toEqual([
    expect.stringContaining("A.app/Contents/helper"),
  ]);
  expect(await messages(bundle({}))).toEqual([]);
});
