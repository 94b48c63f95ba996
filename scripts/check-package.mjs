// Installs the package outside the checkout in each documented way, with the real tools, and uses it as a user would.
// npm runs with no compiler and no Python on the PATH. Every check but the tarball installs from HEAD, so commit
// first.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { executable, writeZip } from "../bench/support/zips.mjs";
import { runAction } from "../test/support/action.mjs";

/** The programs on the PATH during an install. The last three are needed by git's own shell scripts. */
const ALLOWED_PROGRAMS = ["node", "npm", "git", "sh", "basename", "sed", "uname"];
const CONSUMER = `import { InputError, lint, verify } from "codesign-audit";
import type { Report, VerifyOptions } from "codesign-audit";

// @ts-expect-error The types are real, and not any.
export const severityOf = (report: Report): number => report.findings[0].severity;
export const teamOf = async (options: VerifyOptions): Promise<string | undefined> =>
  (await verify(["tool"], options)).signatures[0].teamId;
export const diffOf = async (path: string): Promise<string | undefined> =>
  (await lint(path, { fix: "dry-run" })).diff;
console.log((await lint("faulty")).findings.length + " findings");
// @ts-expect-error The compiler and the library both refuse this.
console.log(await lint("faulty", { fix: "dryrun" }).catch((error) => error instanceof InputError));
`;
const CONFLICTING_SCRIPT = 'const withEntitlements = ["a"], withoutEntitlements: string[] = ["a"];';

const repository = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "codesign-audit-package-"));
const bin = join(scratch, "bin");
const gitUrl = `git+${pathToFileURL(repository)}`;
const NPM_INSTALL = ["install", "--loglevel=error", "--no-audit", "--no-fund", "--prefer-offline"];

function run(cwd, program, args, expectedStatus = 0, variables = { PATH: bin }) {
  const env = { ...process.env, ...variables };
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, env, encoding: "utf8" });
  assert.equal(status, expectedStatus, `${program} ${args.join(" ")}\n${error ?? stdout + stderr}`);
  return stdout;
}

/** Runs each main job with an installed command. */
async function checkCommand(project, command) {
  const report = (args, status) => JSON.parse(run(project, command, [...args, "--format=json"], status));
  assert.ok(report(["rules"]).rules.length > 0);
  const { findings, fixes } = report(["lint", join(repository, "fixtures/faulty"), "--fix-dry-run"], 1);
  assert.deepEqual([findings.length, fixes.length], [3, 2]);
  // ts-morph and undici are not in the bundle, so they must be found among the installed packages.
  writeFileSync(join(project, "pack.ts"), CONFLICTING_SCRIPT);
  assert.ok(report(["lint", "pack.ts"], 1).findings.some(({ rule }) => rule === "conflicting-entry"));
  assert.match(report(["audit", "http://", "https://"], 2).failures[0].message, /not a valid URL/);
  const signed = join(repository, "node_modules/term-size/vendor/macos/term-size");
  assert.equal(report(["verify", signed, "--team-id", "HX7739G8FX"]).signatures[0].status, "valid");
  const audited = report(["audit", dirname(signed)]).archives[0];
  assert.deepEqual([audited.stage, audited.binaries], ["signed", ["term-size"]]);
  const zip = await writeZip(join(project, "tools.zip"), [["tool", executable(2, 0)]]);
  assert.equal(report(["audit", zip], 1).findings[0].rule, "missing-signing-lists");
}

/** Checks that no bundled package is also installed, and that the code and its types are one file each. */
function checkShippedOnce(installed) {
  const bundled = readFileSync(join(installed, "dist/THIRD-PARTY-NOTICES.txt"), "utf8");
  const { dependencies } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  assert.match(bundled, /^yauzl \d/m);
  for (const name of Object.keys(dependencies)) assert.doesNotMatch(bundled, new RegExp(`^${name} \\d`, "m"));
  const files = readdirSync(join(installed, "dist"), { recursive: true });
  const isLarge = (file) => statSync(join(installed, "dist", file)).size > 10_000;
  assert.deepEqual(files.filter((file) => /\.(c?js|ts)$/.test(file) && isLarge(file)).sort(), [
    "command.cjs",
    "index.d.ts",
  ]);
}

async function checkDependency(project, specifier) {
  writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
  run(project, "npm", [...NPM_INSTALL, specifier]);
  await checkCommand(project, join(project, "node_modules/.bin/codesign-audit"));

  // The consumer is compiled without Node's types, and the library's declarations are checked too.
  writeFileSync(join(project, "consumer.ts"), CONSUMER);
  const tsc = join(repository, "node_modules/typescript/bin/tsc");
  run(project, "node", [tsc, "--strict", "--module", "nodenext", "--skipLibCheck", "false", "consumer.ts"]);
  checkShippedOnce(join(project, "node_modules/codesign-audit"));
  cpSync(join(repository, "fixtures/faulty"), join(project, "faulty"), { recursive: true });
  assert.equal(run(project, "node", ["consumer.js"]), "3 findings\ntrue\n");
}

async function checkGlobal(project) {
  const install = [...NPM_INSTALL, "--global", `--prefix=${project}`, gitUrl];
  // npm would leave a link to a folder that it has removed, so this must fail.
  run(project, "npm", [...install, "--install-links=false"], 1);
  run(project, "npm", [...install, "--install-links"]);
  await checkCommand(project, join(project, "bin/codesign-audit"));
}

/** The hook must accept a correct commit, and reject a commit that drops a binary from its list. */
function checkHook(project) {
  const env = { PRE_COMMIT_HOME: join(scratch, "pre-commit-home"), npm_config_prefer_offline: "true" };
  const git = (args, status) =>
    run(project, "git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], status, env);
  const rev = run(repository, "git", ["rev-parse", "HEAD"]).trim();
  // Without `system`, pre-commit downloads another Node if this one lies in the home folder.
  const hooks = [{ id: "codesign-audit", language_version: "system" }];
  writeFileSync(
    join(project, ".pre-commit-config.yaml"),
    JSON.stringify({ repos: [{ repo: repository, rev, hooks }] }),
  );
  cpSync(join(repository, "fixtures/engine"), join(project, "engine/src"), { recursive: true });
  git(["init", "--quiet"]);
  run(project, "pre-commit", ["install", "--install-hooks"], 0, env);
  git(["add", "."]);
  git(["commit", "--message=Add a sound engine"]);

  const file = join(project, "engine/src/flutter/tools/shaderc/BUILD.gn");
  writeFileSync(file, readFileSync(file, "utf8").replace(/entitlement_file_path/, "other_key"));
  git(["commit", "--all", "--message=Drop an entry"], 1);
  assert.match(run(project, "pre-commit", ["run", "--all-files"], 1, env), /error\[unlisted-binary\]/);
}

/** The action's second run must reuse its build, and need only the cache key's script from its own folder. */
function checkAction(project) {
  const path = join(project, "action");
  run(project, "git", ["clone", "--quiet", repository, path]);
  cpSync(join(repository, "fixtures/faulty"), join(project, "workspace"), { recursive: true });
  writeFileSync(join(project, "pack.ts"), CONFLICTING_SCRIPT);
  const runner = { path, temp: project, cwd: join(project, "workspace") };
  const first = runAction(runner);
  assert.match(first.stdout, /^::error file=flutter\/.*title=unlisted-binary::/m, first.stderr);
  assert.deepEqual([first.status, first.values["steps.build.outputs.built"]], [1, "true"]);
  for (const folder of ["dist", "node_modules"]) rmSync(join(path, folder), { recursive: true });
  const second = runAction({ ...runner, cwd: project, inputs: { paths: "pack.ts" } });
  assert.match(second.stdout, /title=conflicting-entry::/, second.stderr);
  assert.equal(second.values["steps.build.outputs.built"], undefined);
}

const CHECKS = {
  tarball(project) {
    const tarball = run(repository, "npm", ["pack", "--pack-destination", scratch]).trim();
    return checkDependency(project, join(scratch, tarball));
  },
  git: (project) => checkDependency(project, gitUrl),
  global: checkGlobal,
  "pre-commit": checkHook,
  action: checkAction,
};

try {
  mkdirSync(bin);
  for (const program of ALLOWED_PROGRAMS) {
    const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, program));
    symlinkSync(candidates.find(existsSync), join(bin, program));
  }
  // The arguments select the checks to run. Without arguments, all checks run.
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS)) {
    assert.ok(Object.hasOwn(CHECKS, name), `the checks are: ${Object.keys(CHECKS).join(", ")}`);
    // Only the projects have a space in their paths, because older pre-commit cannot have one in its own folder.
    const project = join(scratch, `${name} project`);
    mkdirSync(project);
    await CHECKS[name](project);
    console.log(`${name}: passed`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
