import { expect, test } from "vitest";
import { appleAuthority, TEAM, testAuthority } from "../../support/authority.js";
import { app, fat, machO, under } from "../../support/signed.js";
import { verified } from "../../support/verify.js";

const apple = appleAuthority();
const identity = apple.developer();
const notarizable = true;

test.each([
  ["a hardened, timestamped Developer ID executable", {}],
  ["a library without the hardened runtime", { type: "dylib", hardenedRuntime: false }],
  ["get-task-allow turned off", { entitlements: { "com.apple.security.get-task-allow": false } }],
  ["the 10.10 SDK", { sdk: [10, 10] }],
])("%s passes", async (_, signing) => {
  const { rules, signature } = await verified({ tool: machO({ identity, ...signing }) }, { notarizable });
  expect(rules).toEqual([]);
  expect(signature).toMatchObject({ status: "valid", teamId: TEAM, timestamp: "2024-05-06T07:08:09.000Z" });
});

test.each([
  ["no Developer ID signature", { identity: apple.developer({ marks: [] }) }],
  ["no secure timestamp", { stamp: false }],
  ["no hardened runtime", { hardenedRuntime: false }],
  ["the get-task-allow entitlement", { entitlements: { "com.apple.security.get-task-allow": true } }],
  ["the macOS 10.8 SDK, older than 10.9", { sdk: [10, 8] }],
])("%s is an error, but only on request", async (reason, signing) => {
  const files = { tool: machO({ identity, ...signing }) };
  expect((await verified(files, { notarizable })).messages).toEqual([
    `tool cannot be notarized: it has ${reason}`,
  ]);
  expect((await verified(files)).rules).toEqual([]);
});

test("a pinned certificate that only looks like a Developer ID is none", async () => {
  const { developer, fingerprint } = testAuthority("Private Root");
  const { messages } = await verified(
    { tool: machO({ identity: developer() }) },
    { notarizable, fingerprint },
  );
  expect(messages).toEqual(["tool cannot be notarized: it has no Developer ID signature"]);
});

test("the slice at fault is named", async () => {
  const tool = fat(machO({ identity }), machO({ identity, architecture: "x86_64", hardenedRuntime: false }));
  expect((await verified({ tool }, { notarizable })).messages).toEqual([
    "tool cannot be notarized: it has no hardened runtime for x86_64",
  ]);
});

test("code among a bundle's resources counts, and an object file does not", async () => {
  const files = { "Resources/helper": machO(), "Resources/a.o": machO({ type: "object" }) };
  const { messages } = await verified(under("A.app", app("A", { identity, files })), { notarizable });
  expect(messages).toEqual([
    "A.app/Contents/Resources/helper cannot be notarized: it has no Developer ID signature",
  ]);
});
