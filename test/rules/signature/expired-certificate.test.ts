import { expect, test } from "vitest";
import { appleAuthority, certify, stampedBy, TEAM } from "../../support/authority.js";
import { machO } from "../../support/signed.js";
import { verified } from "../../support/verify.js";

const apple = appleAuthority();
const expired = apple.developer({ name: "Example", notAfter: "2025-01-01" });

test("an expired certificate with no timestamp is valid, with a warning", async () => {
  expect(await verified({ tool: machO({ identity: expired, stamp: false }) })).toMatchObject({
    signature: { status: "valid", teamId: TEAM },
    findings: [
      {
        rule: "expired-certificate",
        severity: "warning",
        message:
          'tool has no secure timestamp, and "Example" is expired or not yet valid (2020-01-01 to 2025-01-01)',
      },
    ],
  });
});

test.each([
  ["a timestamp from its lifetime", { identity: expired }],
  ["a current certificate", { identity: apple.developer(), stamp: false }],
])("%s raises nothing", async (_, signing) => {
  expect((await verified({ tool: machO(signing) })).rules).toEqual([]);
});

test("a pinned certificate cannot prove its own signing time", async () => {
  const identity = certify({ name: "Vendor", uses: [], notAfter: "2025-01-01" });
  const tool = machO({ identity, stamp: stampedBy(identity) });
  expect((await verified({ tool }, { fingerprint: identity.fingerprint })).rules).toEqual([
    "expired-certificate",
  ]);
});
