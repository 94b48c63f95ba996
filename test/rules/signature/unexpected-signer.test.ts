import { join } from "node:path";
import { expect, test } from "vitest";
import { appleAuthority, certify, TEAM } from "../../support/authority.js";
import { fat, framework, machO, under } from "../../support/signed.js";
import { tempFolder } from "../../support/temp.js";
import { verified } from "../../support/verify.js";

const apple = appleAuthority();
const identity = apple.developer();
const tool = machO({ identity });
const OTHER = "OTHER12345";
const pinning = (...signers) => ({
  config: join(tempFolder({ "c.json": JSON.stringify({ signers }) }), "c.json"),
});

test("the team must be the one given", async () => {
  expect((await verified({ tool }, { teamId: TEAM })).rules).toEqual([]);
  expect((await verified({ tool }, { teamId: OTHER })).messages).toEqual([
    `tool must be signed by the team ${OTHER}, but is signed by ${TEAM}, "Developer ID Application: Example (${TEAM})"`,
  ]);
});

test("with no pin, the report says that the signer was not checked", async () => {
  const caveat = "whether the signer of tool is the one you expect (pass --team-id)";
  expect((await verified({ tool })).notChecked).toContain(caveat);
  expect((await verified({ tool }, { teamId: TEAM })).notChecked).not.toContain(caveat);
});

test("a fingerprint may be written as OpenSSL or Xcode prints it", async () => {
  for (const separator of [":", " "]) {
    const fingerprint = identity.fingerprint.toUpperCase().match(/../g).join(separator);
    expect((await verified({ tool }, { fingerprint })).rules).toEqual([]);
  }
});

test.each([
  ["another leaf of the team", apple.developer()],
  ["Apple's intermediate, which issues to everyone", apple.intermediate],
])("the fingerprint of %s does not match", async (_, { fingerprint }) => {
  expect((await verified({ tool }, { fingerprint })).rules).toEqual(["unexpected-signer"]);
});

test.each([
  ["unsigned code", machO()],
  ["ad hoc code that claims the team", machO({ identity: "adhoc", team: TEAM })],
  [
    "a fat file with one slice that is not the team's",
    fat(tool, machO({ identity: "adhoc", architecture: "x86_64" })),
  ],
])("%s meets no pin", async (_, bytes) => {
  expect((await verified({ tool: bytes }, { teamId: TEAM })).rules).toContain("unexpected-signer");
});

test("pins in the configuration apply by path, and one that matches nothing is named", async () => {
  const vendor = certify({ name: "Vendor" });
  const own = machO({ identity: vendor });
  const { findings, notChecked } = await verified(
    { "a/tool": tool, "b/tool": tool, "c/tool": own, "d/tool": own },
    pinning(
      { path: "a/*", teamId: TEAM },
      { path: "b/*", teamId: OTHER },
      { path: "c/*", fingerprint: vendor.fingerprint },
      { path: "gone/*", teamId: TEAM },
    ),
  );
  expect(findings.map(({ path, rule }) => `${path} ${rule}`)).toEqual([
    "b/tool unexpected-signer",
    "d/tool untrusted-signer",
  ]);
  expect(notChecked).toContain("signer pins that match nothing here: gone/*");
});

test("a pin holds when the input is the pinned code itself", async () => {
  const options = { input: "Pods/A.framework", ...pinning({ path: "**/Pods/A.framework", teamId: OTHER }) };
  const { rules } = await verified(under("Pods/A.framework", framework("A", { identity })), options);
  expect(rules).toEqual(["unexpected-signer"]);
});
