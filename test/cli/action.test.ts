import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import glob from "fast-glob";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { ACTION, runAction } from "../support/action.mjs";
import { tempFolder, writeFiles } from "../support/temp.js";
import { hasTool } from "../support/tools.js";

const read = (path) => readFileSync(path, "utf8");
const DART_FILES = [
  "dev/bots/suite_runners/run_verify_binaries_codesigned_tests.dart",
  "packages/flutter_tools/lib/src/flutter_cache.dart",
];
const ENGINE_FILES = [
  "BUILD.gn",
  "build/zip.gni",
  "ci/builders/a/mac.json",
  "sky/tools/pack.py",
  "tools/gn",
  "DEPS",
];

/** The whole workflows that the docs show. */
const examples = glob
  .sync(["README.md", "docs/*.md"])
  .flatMap((page) =>
    Array.from(read(page).matchAll(/^```yaml\n([^]*?)^```/gm), ([, text]) => ({ page, text })),
  )
  .filter(({ text }) => /^jobs:/m.test(text));

describe.skipIf(!hasTool("bash"))("the action", () => {
  /** Creates an action whose sources are a few bytes, with a function that runs some of its steps. */
  function smallAction() {
    const files = ["src/a.ts", "rules/b.ts", "package.json", "package-lock.json", "tsconfig.json"];
    const path = tempFolder({
      ...Object.fromEntries(files.map((file) => [file, "{}"])),
      "scripts/action-key.mjs": read("scripts/action-key.mjs"),
    });
    const temp = tempFolder();
    const run = (options) => runAction({ path, temp, cwd: temp, ...options });
    const outputs = () => run({ steps: ACTION.runs.steps.slice(0, 1) }).values;
    return { path, run, outputs };
  }

  test("holds no expression in a script", () => {
    expect(ACTION.runs.steps.map((step) => step.run).join()).not.toContain("${{");
  });

  test("keeps its cache key until a source changes", () => {
    const { path, outputs } = smallAction();
    const keyAfter = (files) => (writeFiles(path, files), outputs()["steps.cache.outputs.key"]);
    const key = keyAfter({});
    expect(key).toContain(process.version);
    expect(keyAfter({ "README.md": "new" })).toBe(key);
    expect(new Set([key, keyAfter({ "src/a.ts": "1" }), keyAfter({ "package-lock.json": "1" })]).size).toBe(
      3,
    );
  });

  test("runs a restored build without building, and passes each input on as it is", () => {
    const { run, outputs } = smallAction();
    const restored = { "dist/cli.js": "console.log(JSON.stringify(process.argv.slice(2)))" };
    writeFiles(outputs()["steps.cache.outputs.folder"], restored);
    const inputs = { base: "$(echo x); 'a'", paths: "a b\\c.zip\r\n\n--fix\n*\n", args: "--max-warnings=0" };
    const { stdout, values } = run({ inputs });
    expect(values["steps.build.outputs.built"]).toBeUndefined();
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
});

// Debian has no actionlint, so REQUIRE_ORACLES does not ask for it.
test.skipIf(spawnSync("actionlint", ["-version"]).error)(
  "actionlint accepts our workflows and those in the docs",
  () => {
    // The workflows use our action as a local action, so that its inputs are checked too.
    const local = examples.map(({ text }) => text.replaceAll("OWNER/codesign-audit@COMMIT", "./"));
    const workflows = [...glob.sync(".github/workflows/*.yml").map(read), ...local];
    const files = workflows.map((text, index) => [`.github/workflows/${index}.yml`, text]);
    const cwd = tempFolder({
      ...Object.fromEntries(files),
      ".git/HEAD": "",
      "action.yml": read("action.yml"),
    });
    const { status, stdout, stderr } = spawnSync("actionlint", ["-no-color"], { cwd, encoding: "utf8" });
    expect([status, stdout + stderr]).toEqual([0, ""]);
  },
);

test("the example workflows of lint run for each file that it reads", () => {
  const filters = examples
    .filter(({ page }) => page === "docs/run-in-ci.md")
    .flatMap(({ text }) => Object.values(parse(text).on))
    .flatMap((event) => (event?.paths ? [event.paths] : []));
  expect(filters).not.toEqual([]);
  const changed = [...ENGINE_FILES.map((path) => `engine/src/flutter/${path}`), "DEPS", ...DART_FILES].sort();
  const cwd = tempFolder(Object.fromEntries(changed.map((path) => [path, ""])));
  for (const paths of filters) {
    expect(glob.sync(paths, { cwd }).sort()).toEqual(changed);
  }
});

test("the commit hook picks the files that lint reads, in either layout", () => {
  const [hook] = parse(read(".pre-commit-hooks.yaml"));
  const isPicked = (path) => new RegExp(hook.files).test(path);
  const others = ["README.md", "shell/design", "package.json", "NO_DEPS", "lib/flutter_cache.dart"];
  for (const root of ["", "engine/src/flutter/"]) {
    const inRoot = (paths) => paths.map((path) => root + path);
    expect(inRoot([...ENGINE_FILES, ...others]).filter(isPicked)).toEqual(inRoot(ENGINE_FILES));
  }
  expect(DART_FILES.filter(isPicked)).toEqual(DART_FILES);
});
