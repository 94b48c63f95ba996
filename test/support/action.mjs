// Runs the shell steps of action.yml as GitHub's runner does. It is JavaScript because the package check uses it too.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";

export const ACTION = parse(readFileSync(new URL("../../action.yml", import.meta.url), "utf8"));

/**
 * `path` is the action's folder and `temp` the runner's. Steps that use another action are left out, so `temp` plays
 * the cache. Gives the result of the last step that ran, and `values`: inputs and outputs by their expression.
 */
export function runAction({ path, temp, cwd, inputs = {}, steps = ACTION.runs.steps }) {
  const values = {};
  for (const [name, input] of Object.entries(ACTION.inputs))
    values[`inputs.${name}`] = inputs[name] ?? input.default;
  const outputFile = join(temp, "outputs");
  let result;
  for (const { id, run, env: variables = {} } of steps.filter((step) => step.run)) {
    const env = { ...process.env, GITHUB_ACTION_PATH: path, RUNNER_TEMP: temp, GITHUB_OUTPUT: outputFile };
    delete env.GITHUB_STEP_SUMMARY;
    for (const [name, text] of Object.entries(variables))
      env[name] = values[/^\$\{\{ (\S+) \}\}$/.exec(text)[1]];
    writeFileSync(outputFile, "");
    result = spawnSync("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", run], {
      cwd,
      env,
      encoding: "utf8",
    });
    for (const [, name, value] of readFileSync(outputFile, "utf8").matchAll(/^(\w+)=(.*)$/gm)) {
      values[`steps.${id}.outputs.${name}`] = value;
    }
    if (result.status !== 0) break;
  }
  return { ...result, values };
}
