// Builds the command before a test run that starts it, so that no test meets an old build.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

const SOURCE_FOLDERS = ["src", "rules", "scripts"];

function changedAt(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** Folders count as sources too, because removing a file changes only its folder. */
function isBuildCurrent() {
  const builtAt = changedAt("dist/command.cjs");
  const files = SOURCE_FOLDERS.flatMap((folder) =>
    ["", ...readdirSync(folder, { recursive: true })].map((name) => join(folder, name)),
  );
  return [...files, "package.json", "package-lock.json"].every((path) => changedAt(path) < builtAt);
}

/** Whether one of the test files imports cli.ts, by itself or through other support files. */
function startsCommand(testFiles) {
  const reached = new Set(testFiles);
  for (const file of reached) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(/from "(\.[^"]+)\.js"/g)) {
      const imported = resolve(dirname(file), `${path}.ts`);
      if (imported.startsWith(resolve("test")) && existsSync(imported)) reached.add(imported);
    }
  }
  return reached.has(resolve("test/support/cli.ts"));
}

export function setup(project) {
  const build = () => {
    if (isBuildCurrent()) return;
    execFileSync(process.execPath, ["scripts/build.mjs", "--command-only"], { stdio: "inherit" });
  };
  if (startsCommand(project.vitest.state.getPaths())) build();
  project.onTestsRerun(build);
}
