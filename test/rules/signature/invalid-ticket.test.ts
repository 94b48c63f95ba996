import fc from "fast-check";
import { expect, test } from "vitest";
import { checkTicket } from "../../../src/apple/container/ticket.js";
import { APPLE_ROOTS } from "../../../src/apple/trust/roots.js";
import { identity } from "../../support/audit.js";
import { testAuthority } from "../../support/authority.js";
import {
  component,
  diskImageOf,
  installer,
  notary,
  packageOf,
  stapled,
  ticketOf,
} from "../../support/containers.js";
import { fuzzing } from "../../support/fuzz.js";
import { app, flipped, under } from "../../support/signed.js";
import { signaturesOf, verified } from "../../support/verify.js";

const APP = under("A.app", app("A", { identity, architectures: ["arm64", "x86_64"] }));
const [CODE] = await signaturesOf(APP);
const HASHES = CODE.slices.map(({ cdhash }) => cdhash);
const TICKET = ticketOf(HASHES);
const OTHER = ticketOf(["ab".repeat(20)]);
const PACKAGE = packageOf(component({}), { identity: installer() });
const withTicket = (ticket) => ({ ...APP, "A.app/Contents/CodeResources": ticket });
const image = (ticket) => ({ "a.dmg": diskImageOf(Buffer.alloc(600), { identity, ticket }) });

test.each([
  ["an app", withTicket(TICKET)],
  ["a package", { "a.pkg": stapled(PACKAGE) }],
  ["a disk image", image((cdhash) => ticketOf([cdhash]))],
])("passes the ticket of %s", async (_, files) => {
  const { signature, rules, notChecked } = await verified(files);
  expect(signature).toMatchObject({ status: "valid", notarization: "stapled" });
  expect(rules).not.toContain("invalid-ticket");
  expect(notChecked).toContain("whether Apple has revoked a ticket since it was stapled");
  expect(notChecked).not.toContain("whether Apple has notarized the code");
});

test.each([
  ["it does not list this code", withTicket(OTHER)],
  ["it does not list this code", withTicket(ticketOf(HASHES.slice(1)))],
  ["it does not list this code", { "a.pkg": stapled(PACKAGE, OTHER) }],
  ["it does not list this code", image(() => OTHER)],
  ["its signature does not check", withTicket(flipped(TICKET, -80))],
  ["its header is damaged", withTicket(flipped(TICKET, 0))],
  ["it is malformed", withTicket(TICKET.subarray(0, 100))],
  ["data after its signature", withTicket(flipped(TICKET, -1))],
  ["not signed by Apple's notary service", withTicket(ticketOf(HASHES, { signer: identity }))],
  [
    "not signed by Apple's notary service",
    withTicket(ticketOf(HASHES, { signer: notary({ issuer: testAuthority().root }) })),
  ],
  ["was not valid when it was issued", withTicket(ticketOf(HASHES, { time: "2019-01-01" }))],
  ["the record after it is damaged", { "a.pkg": flipped(stapled(PACKAGE), -16) }],
])("reports a bad ticket, and leaves the signature valid: %s", async (reason, files) => {
  const { signature, findings } = await verified(files);
  expect(signature).toMatchObject({ status: "valid", notarization: "invalid" });
  expect(findings.filter(({ severity }) => severity === "error")).toMatchObject([
    { rule: "invalid-ticket", message: expect.stringContaining(reason) },
  ]);
});

test("checks a certificate at the ticket's time", async () => {
  const ticket = ticketOf(HASHES, { signer: notary({ notAfter: "2024-06-01" }) });
  expect((await verified(withTicket(ticket))).signature.notarization).toBe("stapled");
});

test.each([{ version: 2 }, { listVersion: 3 }])("names a ticket with %j as not checked", async (options) => {
  const { signature, rules, notChecked } = await verified(withTicket(ticketOf(HASHES, options)));
  expect([signature.notarization, rules]).toEqual([undefined, []]);
  expect(notChecked).toContain("the ticket stapled to A.app, as its version is unknown");
});

test("says nothing against code that has no ticket", async () => {
  const report = await verified(APP, { notarizable: true });
  expect([report.signature.notarization, report.rules]).toEqual([undefined, []]);
  expect(report.notChecked).toContain("whether Apple has notarized the code");
});

test("neither credits nor blames the ticket of code that was changed", async () => {
  const { signature, rules } = await verified({ ...withTicket(TICKET), "A.app/Contents/added": "" });
  expect([signature.notarization, rules]).toEqual([undefined, ["broken-seal"]]);
});

test("no changed or shortened ticket crashes or passes", () => {
  const changed = fc
    .tuple(fc.nat(TICKET.length - 1), fc.integer({ min: 1, max: 255 }))
    .map((it) => flipped(TICKET, ...it));
  const shortened = fc.nat(TICKET.length - 10).map((length) => TICKET.subarray(0, length));
  fc.assert(
    fc.property(fc.oneof(changed, shortened), (ticket) => {
      const { notarization, ticketReason } = checkTicket(ticket, CODE, APPLE_ROOTS);
      expect(notarization).toBe(ticketReason === "its version is unknown" ? undefined : "invalid");
    }),
    fuzzing(300),
  );
});
