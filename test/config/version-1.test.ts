// A configuration written for release 0.1.0 must open whole and give the verdicts that it gave there.
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/load.js";
import { certify } from "../support/authority.js";
import { cliJson } from "../support/cli.js";
import { project } from "../support/project.js";
import { BINARY } from "../support/samples.js";
import { machO } from "../support/signed.js";

const vendor = certify({ name: "Vendor" });
const SETTINGS = {
  rules: { "adhoc-signature": "warning", "duplicate-entry": "off" },
  ignore: [
    { rule: "unsigned-code", path: "tools/ignored", reason: "Built here." },
    { rule: "unlisted-binary", archive: "*.zip", path: "tool", reason: "Known." },
  ],
  gnArgs: { flag: true, name: "a", count: 1, list: ["a"] },
  entitlements: ["com.apple.security.cs.allow-jit"],
  signers: [
    { path: "Vendor/*", teamId: "OTHER12345" },
    { path: "Vendor/Node/**", teamId: BINARY.teamId },
    { path: "**/own", fingerprint: vendor.fingerprint },
    { path: "tools/from-input", teamId: "OTHER12345" },
    { path: "app/tools/from-current", teamId: "OTHER12345" },
  ],
  unsignedArchives: [{ archive: "symbols.zip", reason: "Never run." }],
  builds: [{ name: "release", gnArgs: { flag: false }, targets: ["//:zip"] }],
};
const FILES = {
  "codesign-audit.json": `// Every key of version 1.\n${JSON.stringify(
    { $schema: "./schema.json", version: 1, mounts: { "//sdk": "sdk.zip" }, ...SETTINGS },
    null,
    2,
  )}`,
  "app/Vendor/wrong": BINARY.read(),
  "app/Vendor/Node/right": BINARY.read(),
  "app/tools/adhoc": machO({ identity: "adhoc" }),
  "app/tools/from-current": BINARY.read(),
  "app/tools/from-input": BINARY.read(),
  "app/tools/ignored": machO(),
  "app/tools/own": machO({ identity: vendor }),
  "app/tools/unpinned": BINARY.read(),
};

test("every key opens, and is still there after pin has written the file", async () => {
  const { root, pin } = project(FILES);
  const load = () => loadConfig(join(root, "codesign-audit.json"));
  expect(await load()).toMatchObject({ ...SETTINGS, mounts: { "//sdk": join(root, "sdk.zip") } });
  expect((await pin({ input: "app" })).written).toBe(true);
  const config = await load();
  expect({ ...config, signers: config.signers.slice(0, -1) }).toMatchObject(SETTINGS);
});

test("verify gives the findings of that release", async () => {
  const { exitCode, report } = await cliJson(["verify", "app", "--codesign", "never"], {
    cwd: project(FILES).root,
  });
  expect(report.findings.map(({ severity, rule, path }) => `${severity} ${rule} ${path}`)).toEqual([
    "error unexpected-signer Vendor/wrong",
    "error unexpected-signer tools/from-current",
    "error unexpected-signer tools/from-input",
    "warning adhoc-signature tools/adhoc",
  ]);
  expect(exitCode).toBe(1);
});
