import { readFileSync } from "node:fs";
import { execa } from "execa";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { tempFolder } from "../support/temp.js";
import { hasTool } from "../support/tools.js";

const action = parse(readFileSync("action.yml", "utf8"));

/** Runs the action's last step as the runner does. */
function runStep(inputs, env, cwd) {
  const step = action.runs.steps.at(-1);
  const valueOf = (name) => inputs[name] ?? action.inputs[name].default;
  const variables = Object.entries(step.env).map(([name, text]) => [
    name,
    valueOf(/inputs\.(\w+)/.exec(text)[1]),
  ]);
  const options = { cwd, env: { ...Object.fromEntries(variables), ...env }, reject: false };
  return execa("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", step.run], options);
}

test("no script of the action holds an expression", () => {
  expect(action.runs.steps.map((step) => step.run).join()).not.toContain("${{");
});

test.skipIf(!hasTool("bash"))("the action passes each input on as it is", async () => {
  const folder = tempFolder({ "dist/cli.js": "console.log(JSON.stringify(process.argv.slice(2)))" });
  const inputs = { base: "$(echo x); 'a'", paths: "a b\\c.zip\r\n\n--fix\n*\n", args: "--max-warnings=0" };
  const { stdout } = await runStep(inputs, { GITHUB_ACTION_PATH: folder }, folder);
  expect(JSON.parse(stdout)).toEqual([
    "lint",
    "--format=github",
    "--base=$(echo x); 'a'",
    "--max-warnings=0",
    "--",
    "a b\\c.zip",
    "--fix",
    "*",
  ]);
});

test("the commit hook picks the files that lint reads, in either layout", () => {
  const [hook] = parse(readFileSync(".pre-commit-hooks.yaml", "utf8"));
  const picked = ["BUILD.gn", "build/zip.gni", "ci/builders/a/mac.json", "sky/tools/pack.py", "tools/gn"];
  for (const root of ["", "engine/src/flutter/"]) {
    const staged = [...picked, "README.md", "shell/design", "package.json"].map((path) => root + path);
    expect(staged.filter((path) => new RegExp(hook.files).test(path))).toEqual(
      picked.map((path) => root + path),
    );
  }
});
