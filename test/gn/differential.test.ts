import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mayEqual, openProject, patternOf } from "../../src/gn/index.js";
import { folderTree } from "../../src/tree/folder.js";
import { fuzzing } from "../support/fuzz.js";
import { tempFolder, writeFiles } from "../support/temp.js";
import { hasTool } from "../support/tools.js";
import { FLAGS, FOLDERS, randomProject } from "./programs.js";
import { graphOf, graphOfGn, MAC, realGn, realGnOfEach, targetOf } from "./support.js";

const ENGINE = fileURLToPath(new URL("../../fixtures/engine", import.meta.url));
const PROJECTS_AT_ONCE = 50;

/**
 * Compares a build with real gn's, and returns the number of targets. Returns 0 when both reject the project.
 */
function compare(root, args, folders, real = realGn(root, args)) {
  const build = openProject(folderTree(root)).build({ ...MAC, args });
  const declared = folders.map((folder) => build.targetsIn(`//${folder}`));
  const roots = declared.flatMap(({ targets }) => targets ?? []);
  const { visited, errors, gaps } = build.closure(roots);
  const error = declared.find((it) => it.error)?.error ?? errors[0];
  expect(Boolean(error), real.error ?? error?.message).toBe(Boolean(real.error));
  if (error) return 0;

  const theirs = graphOfGn(real);
  const ours = graphOf(
    build,
    new Set([...visited.keys(), ...Object.keys(theirs.targets).map((it) => targetOf(build, it))]),
  );
  expect(ours.targets).toEqual(theirs.targets);
  expect(gaps).toEqual([]);
  for (const [path, text] of Object.entries(ours.files)) {
    // The output of `exec_script` is unknown to the evaluator, so the text only has to match the pattern.
    expect(mayEqual(text, theirs.read(path)) ? theirs.read(path) : patternOf(text), path).toBe(
      theirs.read(path),
    );
    expect(text.kind === "string" || text.cause.reason.startsWith("exec_script")).toBe(true);
  }
  return Object.keys(ours.targets).length;
}

describe.skipIf(!hasTool("gn"))("targets, deps, outputs and written files are those of real gn", () => {
  test.each([
    'target_os="mac" target_cpu="x64"',
    'target_os="mac" target_cpu="arm64" flutter_runtime_mode="release"',
    'target_os="ios" target_cpu="arm64" flutter_runtime_mode="profile"',
    'target_os="android" target_cpu="arm64" flutter_runtime_mode="release"',
  ])("in the fixture engine with %s", (args) => {
    const root = tempFolder();
    cpSync(ENGINE, root, { recursive: true });
    expect(compare(root, `host_os="mac" host_cpu="arm64" ${args}`, [""])).toBeGreaterThan(5);
  });

  test("in random projects", { timeout: 0 }, () => {
    const folder = tempFolder();
    const counts = [];
    const flags = fc.tuple(...FLAGS.map((flag) => fc.boolean().map((on) => `${flag}=${on}`)));
    const cases = fc.sample(fc.tuple(fc.noBias(fc.nat()), flags), fuzzing(150));
    while (cases.length > 0) {
      const projects = cases.splice(0, PROJECTS_AT_ONCE).map(([seed, args], index) => {
        const root = join(folder, String(index));
        rmSync(`${root}/out`, { recursive: true, force: true });
        writeFiles(root, randomProject(seed));
        return { seed, root, args: args.join(" ") };
      });
      for (const [index, real] of realGnOfEach(projects).entries()) {
        const { seed, root, args } = projects[index];
        try {
          counts.push(compare(root, args, ["", ...FOLDERS], real));
        } catch (cause) {
          throw new Error(`the project of seed ${seed} differs with ${args}`, { cause });
        }
      }
    }
    expect(counts.filter(Boolean).length).toBeGreaterThan(counts.length / 2);
  });
});
