import { expect, test } from "vitest";
import { appleAuthority, TEAM } from "../../support/authority.js";
import { plist } from "../../support/plist.js";
import { app, machO, sealed, under } from "../../support/signed.js";
import { verified } from "../../support/verify.js";

const identity = appleAuthority().developer();

test.each([
  ["a binary", { tool: machO({ identity: "adhoc" }) }],
  ["a binary that claims a team", { tool: machO({ identity: "adhoc", team: TEAM }) }],
  ["a bundle", under("A.app", app("A", { identity: "adhoc" }))],
  ["a detached signature", under("A.bundle", sealed({ "Info.plist": plist({}) }, { identity: "adhoc" }))],
])("%s that is signed ad hoc is an error, and has no team", async (_, files) => {
  expect(await verified(files)).toMatchObject({
    rules: ["adhoc-signature"],
    signature: { status: "adhoc", teamId: undefined, authority: [] },
  });
});

test("nested code may be ad hoc when a signer has sealed its hash", async () => {
  const helper = machO({ identity: "adhoc" });
  const [{ cdhash }] = (await verified({ helper })).signature.slices;
  const bundle = app("A", {
    identity,
    files: { "MacOS/helper": helper },
    nested: { "MacOS/helper": `cdhash H"${cdhash}"` },
  });
  expect((await verified(under("A.app", bundle))).rules).toEqual([]);
});
