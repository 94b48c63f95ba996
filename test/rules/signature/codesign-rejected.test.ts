import { expect, test } from "vitest";
import { appleAuthority, TEAM } from "../../support/authority.js";
import { withStandIn } from "../../support/codesign.js";
import { flipped, framework, machO, under, xcframework } from "../../support/signed.js";

const identity = appleAuthority().developer();
const tool = machO({ identity });
const REVOKED =
  'echo "--prepared:$path" >&2; echo "$path: CSSMERR_TP_CERT_REVOKED" >&2; echo "In architecture: arm64" >&2; exit 1';

test("what codesign rejects is invalid, and its words are quoted", async () => {
  const display = "Authority=(unavailable)\nTeamIdentifier=not set\n";
  expect(await withStandIn({ tool }, { verify: REVOKED, display })).toMatchObject({
    signatures: [{ status: "invalid", codesign: { accepted: false, authority: [], teamId: undefined } }],
    findings: [
      {
        rule: "codesign-rejected",
        severity: "error",
        message: "tool is rejected by codesign: CSSMERR_TP_CERT_REVOKED; In architecture: arm64",
      },
    ],
  });
});

test.each([
  [{ verify: "exit 3" }, "exit code 3"],
  [{ display: "TeamIdentifier=OTHER12345\n" }, `it sees the team OTHER12345, not ${TEAM}`],
])("%j is an objection too", async (answers, objection) => {
  const { findings } = await withStandIn({ tool }, answers);
  expect(findings).toMatchObject([{ message: `tool is rejected by codesign: ${objection}` }]);
});

test.each([
  ["invalid-signature", { tool: flipped(tool, 5000) }],
  ["unsigned-code", { tool: machO() }],
  ["broken-seal", under("A.framework", { ...framework("A", { identity }), added: "" })],
])("%s is reported once, and says so when codesign accepts the code", async (rule, files) => {
  expect((await withStandIn(files, { verify: REVOKED })).findings).toMatchObject([{ rule, notes: [] }]);
  expect(await withStandIn(files)).toMatchObject({
    signatures: [{ codesign: { accepted: true } }],
    findings: [
      { rule, severity: "error", notes: [expect.stringMatching(/^disagreement: codesign accepts/)] },
    ],
  });
});

test("a framework inside an accepted xcframework is only a warning", async () => {
  const files = under("A.xcframework", xcframework("A", { ios: framework("A", { identity }) }, { identity }));
  expect(
    await withStandIn(files, { verify: `case "$path" in *.framework) ${REVOKED} ;; esac` }),
  ).toMatchObject({
    signatures: [{ status: "valid", nested: [{ status: "invalid" }] }],
    findings: [{ rule: "codesign-rejected", severity: "warning", path: "A.xcframework/ios/A.framework" }],
  });
});
