import { expect, test } from "vitest";
import { appleAuthority, certify, TEAM, testAuthority } from "../../support/authority.js";
import { machO } from "../../support/signed.js";
import { verified } from "../../support/verify.js";

const apple = appleAuthority();
const own = testAuthority("Private Root");
const signedBy = (identity, options) => verified({ tool: machO({ identity }) }, options);

test("the finding gives the reason, and the fingerprint to confirm", async () => {
  const identity = certify({ name: "Vendor", team: TEAM });
  expect((await signedBy(identity)).findings).toMatchObject([
    {
      rule: "untrusted-signer",
      message: 'tool has an untrusted signer: "Vendor" is self-signed',
      notes: [`fingerprint: ${identity.fingerprint}`],
    },
  ]);
});

test("a private authority is trusted by its fingerprint, and then so are its timestamps", async () => {
  const identity = own.developer();
  expect((await signedBy(identity)).signature).toMatchObject({ status: "untrusted", timestamp: undefined });
  expect(await signedBy(identity, { fingerprint: own.fingerprint })).toMatchObject({
    rules: [],
    signature: { status: "valid", timestamp: "2024-05-06T07:08:09.000Z" },
  });
});

test("a signature need not carry a root that is pinned", async () => {
  const identity = apple.developer();
  const { signature } = await signedBy({ ...identity, chain: identity.chain.slice(0, -1) });
  expect(signature).toMatchObject({ status: "valid", authority: { 2: "Test Root" } });
});

test("carrying a trusted chain does not make a leaf part of it", async () => {
  const identity = own.developer();
  const { messages } = await signedBy({
    ...identity,
    chain: [identity.certificate, ...apple.intermediate.chain],
  });
  expect(messages).toEqual([expect.stringContaining("holds no certificate that issued")]);
});

test("an authority may not go past its path length", async () => {
  const issuer = certify({ name: "Too Deep", issuer: apple.intermediate, authority: true });
  expect((await signedBy(apple.developer({ issuer }))).messages).toEqual([
    expect.stringContaining('"Test Developer Authority" may not issue'),
  ]);
});

test("a pinned leaf cannot pass its trust on", async () => {
  const vendor = certify({ name: "Vendor" });
  const { signature } = await signedBy(certify({ name: "Other", issuer: vendor }), {
    fingerprint: vendor.fingerprint,
  });
  expect(signature.status).toBe("untrusted");
});
