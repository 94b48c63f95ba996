// Installs the package outside the checkout, from its tarball and from its git URL, and uses it as a user would.
// No compiler and no Python is on the PATH. The git URL gives HEAD, so commit first.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { executable, writeZip } from "../bench/support/zips.mjs";

/** The last three are for git's own shell scripts. */
const ALLOWED_PROGRAMS = ["node", "npm", "git", "sh", "basename", "sed", "uname"];
const CONSUMER = `import { InputError, lint, verify } from "codesign-audit";
import type { Report, VerifyOptions } from "codesign-audit";

// @ts-expect-error The types are real, and not any.
export const severityOf = (report: Report): number => report.findings[0].severity;
export const teamOf = async (options: VerifyOptions): Promise<string | undefined> =>
  (await verify(["tool"], options)).signatures[0].teamId;
export const diffOf = async (path: string): Promise<string | undefined> =>
  (await lint(path, { fix: "dry-run" })).diff;
console.log(new InputError("").name);
`;

const repository = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "codesign-audit package "));
const bin = join(scratch, "bin");

function run(cwd, program, args, expectedStatus = 0) {
  const env = { ...process.env, PATH: bin };
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, env, encoding: "utf8" });
  assert.equal(status, expectedStatus, `${program} ${args.join(" ")}\n${error ?? stdout + stderr}`);
  return stdout;
}

async function check(name, specifier) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
  run(project, "npm", [
    "install",
    "--loglevel=error",
    "--no-audit",
    "--no-fund",
    "--prefer-offline",
    specifier,
  ]);
  assert.ok(existsSync(join(project, "node_modules/codesign-audit/dist/THIRD-PARTY-NOTICES.txt")));

  const command = join(project, "node_modules/.bin/codesign-audit");
  const report = (args, status) => JSON.parse(run(project, command, [...args, "--format=json"], status));
  assert.ok(report(["rules"]).rules.length > 0);
  const { findings, fixes } = report(["lint", join(repository, "fixtures/faulty"), "--fix-dry-run"], 1);
  assert.deepEqual([findings.length, fixes.length], [3, 2]);
  // ts-morph is not in the bundle, so it must be found among the installed packages.
  writeFileSync(
    join(project, "pack.ts"),
    'const withEntitlements = ["a"], withoutEntitlements: string[] = ["a"];',
  );
  assert.ok(report(["lint", "pack.ts"], 1).findings.some(({ rule }) => rule === "conflicting-entry"));
  const signed = join(repository, "node_modules/term-size/vendor/macos/term-size");
  assert.equal(report(["verify", signed, "--team-id", "HX7739G8FX"]).signatures[0].status, "valid");
  const audited = report(["audit", dirname(signed)]).archives[0];
  assert.deepEqual([audited.stage, audited.binaries], ["signed", ["term-size"]]);
  const zip = await writeZip(join(project, "tools.zip"), [["tool", executable(2, 0)]]);
  assert.equal(report(["audit", zip], 1).findings[0].rule, "missing-signing-lists");

  // With no types for Node, and with the library's declarations checked too.
  writeFileSync(join(project, "consumer.ts"), CONSUMER);
  const tsc = join(repository, "node_modules/typescript/bin/tsc");
  run(project, "node", [tsc, "--strict", "--module", "nodenext", "--skipLibCheck", "false", "consumer.ts"]);
  assert.equal(run(project, "node", ["consumer.js"]).trim(), "InputError");
  console.log(`${name}: passed`);
}

try {
  mkdirSync(bin);
  for (const program of ALLOWED_PROGRAMS) {
    const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, program));
    symlinkSync(candidates.find(existsSync), join(bin, program));
  }
  const tarball = run(repository, "npm", ["pack", "--pack-destination", scratch]).trim();
  await check("tarball", join(scratch, tarball));
  await check("git", `git+${pathToFileURL(repository)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
