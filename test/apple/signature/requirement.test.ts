import { expect, test } from "vitest";
import { appleAuthority, DEVELOPER_ID, hashOf, TEAM } from "../../support/authority.js";
import { plist } from "../../support/plist.js";
import { app, sealed, under } from "../../support/signed.js";
import { signaturesOf } from "../../support/verify.js";

const apple = appleAuthority();
const identity = apple.developer({ name: "Ex\u00e4mple" });
const sha1 = ({ certificate }) => `H"${hashOf("sha1", certificate).toString("hex")}"`;
const info = plist({ CFBundleExecutable: "B", Version: "1.10" });
const inner = sealed(
  { "Info.plist": info },
  { identity, executable: "B", entitlements: { on: true, off: false, groups: ["a", "b"] } },
);

/** Returns the verdict on an app whose seal has this requirement for a nested framework. */
async function appAsking(requirement) {
  const bundle = app("A", {
    identity,
    files: under("B.framework", inner),
    nested: { "B.framework": requirement },
  });
  return (await signaturesOf(under("A.app", bundle)))[0];
}

test.each([
  'identifier "com.example.code"',
  "anchor apple generic",
  `certificate leaf[field.${DEVELOPER_ID}] /* exists */`,
  `certificate 1[field.${DEVELOPER_ID}] absent`,
  `certificate leaf[subject.OU] = ${TEAM}`,
  `certificate leaf[subject.CN] = 0x${Buffer.from("Ex\u00e4mple").toString("hex")}`,
  'certificate 1[subject.CN] = "Test Dev"*',
  'certificate root[subject.CN] = *"Root"',
  `certificate leaf = ${sha1(identity)}`,
  `anchor ${sha1(apple.root)}`,
  'info[Version] > "1.9"',
  'entitlement["on"] exists and entitlement["groups"] = b',
  "always or never and never",
  "!never and (notarized or always)",
])("%s is met", async (requirement) => {
  expect((await appAsking(requirement)).status).toBe("valid");
});

test.each([
  'identifier "com.example"',
  "anchor apple",
  "certificate leaf[field.1.2.3]",
  "certificate leaf[subject.OU] = OTHER12345",
  "certificate 7[subject.CN] exists",
  `certificate leaf = ${sha1(apple.root)}`,
  `cdhash H"${"00".repeat(20)}"`,
  'entitlement["off"] exists',
  "(always or never) and never",
  // Only a Mac could evaluate these clauses.
  "notarized",
  "!notarized",
  "!anchor trusted",
])("%s is not met", async (requirement) => {
  expect((await appAsking(requirement)).sealFaults).toMatchObject([
    { cause: expect.stringContaining("does not meet") },
  ]);
});

test.each(["", "always or", "always always", "(always", "always;", "platform = 1", "cdhash 00"])(
  "%j is malformed",
  async (requirement) => {
    expect(await appAsking(requirement)).toMatchObject({
      status: "invalid",
      faults: [expect.stringContaining("the requirement for nested code is malformed")],
    });
  },
);
