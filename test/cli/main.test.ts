import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, truncateSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { RULE_IDS } from "../../rules/index.js";
import { CLI, cli, cliJson, onTerminal } from "../support/cli.js";
import { FIXTURES } from "../support/engine.js";
import { tempFolder } from "../support/temp.js";
import { hasTool } from "../support/tools.js";

test("help and version exit 0", async () => {
  expect(await cli(["--help"])).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("rules") });
  expect(await cli(["--version"])).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(/^\d+\.\d+/) });
});

test("no command exits 2 with the usage", async () => {
  expect(await cli([])).toMatchObject({ exitCode: 2, stdout: "", stderr: expect.stringContaining("Usage:") });
});

test.each([
  [["rulez"], "Did you mean rules?"],
  [["rules", "--fromat", "json"], "Did you mean --format?"],
  [["rules", "--format", "xml"], "Allowed choices are text, json"],
  [["rules", "--max-warnings", "-1"], "whole number"],
  [["rules", "unused-ignor"], 'did you mean "unused-ignore"?'],
  [["rules", "a\n\x1b[2Jb"], "a\\n\\u{1b}[2Jb"],
  [["rules", "--config", "absent.json"], "cannot read absent.json: no such file"],
  [["rules", "--output", "."], "cannot write ."],
])("%j exits 2 with one line", async (args, cause) => {
  const { exitCode, stdout, stderr } = await cli(args);
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: "" });
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toContain(cause);
});

test("rules lists every rule, and prints one rule's page", async () => {
  const lines = (await cli(["rules"])).stdout.trimEnd().split("\n");
  expect(lines.map((line) => line.split(" ")[0])).toEqual(RULE_IDS);
  expect((await cli(["rules", "unused-ignore"])).stdout).toMatch(
    /^# unused-ignore \(warning\)\n[^]*How to fix/,
  );
});

test("a JSON report always has its lists, and rules shows the configured severity", async () => {
  const cwd = tempFolder({ "codesign-audit.json": '{ "rules": { "unused-ignore": "off" } }' });
  const { report } = await cliJson(["rules", "unused-ignore"], { cwd });
  expect(report).toMatchObject({ version: 1, findings: [], archives: [], signatures: [] });
  expect(report.rules).toMatchObject([{ id: "unused-ignore", severity: "off" }]);
});

test("--output writes the report, in a new folder if need be", async () => {
  const file = join(tempFolder(), "new folder", "report.txt");
  const run = await cli(["rules", "--output", file]);
  expect(run).toMatchObject({ exitCode: 0, stdout: "", stderr: "" });
  expect(readFileSync(file, "utf8")).toBe((await cli(["rules"])).stdout);
});

test.skipIf(!hasTool("python3"))(
  "a terminal gets colour, unless NO_COLOR is set or the report goes to a file",
  async () => {
    expect(await onTerminal(["rules"])).toContain("\x1b[1m");
    expect(await onTerminal(["rules"], { NO_COLOR: "1" })).toMatch(/^[ -~\s]+$/);
    const file = join(tempFolder(), "report.txt");
    await onTerminal(["rules", "--output", file]);
    expect(readFileSync(file, "utf8")).toMatch(/^[ -~\s]+$/);
  },
);

test("a closed pipe ends the command quietly", async () => {
  const run = cli(["rules"], { buffer: { stdout: false } });
  run.stdout.destroy();
  expect(await run).toMatchObject({ exitCode: 0, stderr: "" });
});

test.each(["lint", "verify"])("the bytecode that the build saved for %s is taken", (command) => {
  const probe = `import { loadBundle } from "./bundle.js";
console.log(loadBundle(new URL("command.cjs", import.meta.url), "${command}").script.cachedDataRejected);`;
  const options = { cwd: dirname(CLI), encoding: "utf8" };
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", probe], options)).toBe("false\n");
});

test.each([
  ["is absent", (cache) => rmSync(cache)],
  ["is cut off", (cache) => truncateSync(cache, 1000)],
])("the command runs when its saved bytecode %s", (_, damage) => {
  const folder = tempFolder({ "package.json": '{ "type": "module" }' });
  cpSync(dirname(CLI), folder, { recursive: true });
  damage(
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith(".cache")),
    ),
  );
  const args = [join(folder, "cli.js"), "lint", join(FIXTURES, "engine")];
  expect(execFileSync(process.execPath, args, { encoding: "utf8" })).toContain("No problems found.");
});
