import { expect, test } from "vitest";
import { appleAuthority, certify } from "../../support/authority.js";
import { framework, under, without, xcframework } from "../../support/signed.js";
import { verified } from "../../support/verify.js";

const identity = appleAuthority().developer();
const MODULE = "Modules/A.swiftmodule/arm64.swiftmodule";
const thinned = without(framework("A", { identity, files: { [MODULE]: "" } }), MODULE);
const wrapped = (ios, signing = { identity }) =>
  verified(under("A.xcframework", xcframework("A", { ios }, signing)));

test.each([
  ["is not signed", framework("A")],
  ["is signed ad hoc", framework("A", { identity: "adhoc" })],
  ["has an untrusted signer", framework("A", { identity: certify({ name: "Self" }) })],
  ["has an invalid signature", thinned],
])("a framework that %s is a warning, and leaves the wrapper valid", async (state, files) => {
  expect(await wrapped(files)).toMatchObject({
    signature: { status: "valid" },
    findings: [
      {
        rule: "xcframework-slice",
        severity: "warning",
        message: expect.stringContaining(`ios/A.framework ${state}`),
      },
    ],
  });
});

test("the notes say what is wrong with the framework", async () => {
  expect((await wrapped(thinned)).findings[0].notes).toEqual([
    `missing: ${MODULE} (module files were removed after signing)`,
  ]);
});

test("a valid framework raises nothing, and an unsigned wrapper is reported alone", async () => {
  expect((await wrapped(framework("A", { identity }))).rules).toEqual([]);
  expect((await wrapped(framework("A"), {})).rules).toEqual(["unsigned-code"]);
});

const three = (ios, tvos, signing) =>
  verified(under("A.xcframework", xcframework("A", { ios, tvos, macos: framework("A") }, signing)));

test("a valid wrapper gets one warning for all its frameworks", async () => {
  expect((await three(framework("A"), thinned, { identity })).findings).toMatchObject([
    {
      message: "A.xcframework holds 2 unsigned frameworks and 1 invalid framework",
      notes: ["cause: module files were removed after signing"],
    },
  ]);
});

test("the invalid frameworks of an unsigned wrapper are counted", async () => {
  expect((await three(thinned, thinned, {})).messages).toEqual([
    "A.xcframework is not signed",
    "A.xcframework holds 2 invalid frameworks",
  ]);
});
