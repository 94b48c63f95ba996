import { join } from "node:path";
import { expect, test } from "vitest";
import { certify } from "../support/authority.js";
import { cli, cliJson } from "../support/cli.js";
import { BINARY, XCFRAMEWORK } from "../support/samples.js";
import { framework, machO, under, without, xcframework } from "../support/signed.js";
import { tempFolder } from "../support/temp.js";

const verify = (args, options) => cli(["verify", ...args, "--codesign", "never"], options);

test("the text is a tree of signers, then findings, then what was not checked", async () => {
  const { exitCode, stdout } = await verify([XCFRAMEWORK.path, "--team-id", XCFRAMEWORK.teamId]);
  expect(exitCode).toBe(0);
  expect(stdout.replace(/(Apple Development): .*/g, "$1: ...")).toMatchInlineSnapshot(`
    "TSBackgroundFetch.xcframework: valid
    │   signer: Apple Distribution: 9224-2932 Quebec Inc (32A636YFGZ)
    │   issuers: Apple Worldwide Developer Relations Certification Authority < Apple Root CA
    │   team: 32A636YFGZ
    │   timestamp: 2024-09-25T13:53:52Z
    ├── ios-arm64_x86_64-maccatalyst/TSBackgroundFetch.framework: valid
    │       signer: Apple Development: ...
    │       issuers: Apple Worldwide Developer Relations Certification Authority < Apple Root CA
    │       team: 32A636YFGZ
    │       timestamp: none
    ├── ios-arm64/TSBackgroundFetch.framework: valid
    │       signer: Apple Development: ...
    └── ios-arm64_x86_64-simulator/TSBackgroundFetch.framework: adhoc

    warning[xcframework-slice]: ios-arm64_x86_64-simulator/TSBackgroundFetch.framework is signed ad hoc
      = help: the xcframework's seal covers these files; sign a framework again if you ship it outside Xcode

    not checked: revocation (\`verify --online\` checks it)
    not checked: whether Apple has notarized the code
    not checked: what codesign says, as it was not run
    Found 1 warning.
    "
  `);
});

test("the tree says why a framework is invalid where no finding does", async () => {
  const ios = without(framework("A", { identity: "adhoc", files: { "a.h": "" } }), "a.h");
  const folder = tempFolder(under("A.xcframework", xcframework("A", { ios })));
  expect((await verify([folder])).stdout).toMatch(/A\.framework: invalid.*\n +reason: missing: a\.h\n/);
  const [wrapper] = JSON.parse((await verify([folder, "--format", "json"])).stdout).signatures;
  expect([wrapper.reason, wrapper.nested[0].reason]).toEqual([undefined, "missing: a.h"]);
});

test.each([
  [["--team-id", BINARY.teamId, "--notarizable"], 0, []],
  [["--team-id", "OTHER12345"], 1, ["unexpected-signer"]],
  [["--fingerprint", "0".repeat(64)], 1, ["unexpected-signer"]],
  [["--checksum", "0".repeat(64)], 1, ["checksum-mismatch"]],
])("%j exits %i", async (flags, code, rules) => {
  const { exitCode, report } = await cliJson(["verify", BINARY.path, "--codesign", "never", ...flags]);
  expect(report.findings.map(({ rule }) => rule)).toEqual(rules);
  expect(exitCode).toBe(code);
});

test("a configuration inside the input cannot switch its rules off", async () => {
  const folder = tempFolder({
    tool: machO(),
    "codesign-audit.json": '{ "rules": { "unsigned-code": "off" } }',
  });
  expect((await verify([folder])).exitCode).toBe(1);
});

test("names from a certificate or a bundle cannot forge a line", async () => {
  const name = "x\u001b[2K\ntool: valid";
  const { stdout } = await verify([tempFolder({ [name]: machO({ identity: certify({ name }) }) })]);
  expect(stdout).toContain("untrusted");
  expect(stdout).not.toContain("\u001b");
  expect(stdout).not.toMatch(/^tool: valid/m);
});

test("having nothing to verify exits 2 with one line", async () => {
  const path = join(tempFolder({ README: "" }), "README");
  expect(await verify([path])).toMatchObject({
    exitCode: 2,
    stdout: "",
    stderr: expect.stringMatching(/^.*nothing to verify.*\n$/),
  });
});

test.skipIf(process.platform === "darwin")("--codesign always exits 2 off a Mac", async () => {
  const { exitCode, stderr } = await cli(["verify", BINARY.path, "--codesign", "always"]);
  expect(exitCode).toBe(2);
  expect(stderr).toContain("it needs a Mac");
});
