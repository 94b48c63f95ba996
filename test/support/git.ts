import { execFileSync } from "node:child_process";
import { devNull } from "node:os";

const SETTINGS = [
  "user.name=test",
  "user.email=test@example.invalid",
  "maintenance.auto=false",
  "core.compression=0",
  "init.templateDir=",
];
const GIT = `git -c ${SETTINGS.join(" -c ")}`;
const COMMIT_ALL = ["add --all", "commit --quiet --allow-empty --message Change", "rev-parse HEAD"];

/**
 * Runs git commands in a folder, apart from the user's own configuration and any hook that runs the tests. One shell
 * runs them all, because a shell starts a process much faster than the worker does. `"$@"` in a command is `args`.
 */
function runAll(folder, commands, args = []) {
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };
  const script = commands.map((command) => `${GIT} ${command}`).join(" && ");
  const options = { cwd: folder, env, encoding: "utf8", stdio: "pipe" };
  return execFileSync("sh", ["-c", script, "sh", ...args], options).trim();
}

export function git(folder, ...args) {
  return runAll(folder, ['"$@"'], args);
}

/** Commits everything in a folder, and gives the commit. */
export function commitAll(folder) {
  return runAll(folder, COMMIT_ALL);
}

/** Makes a folder a repository with one commit on `main`, and gives the commit. */
export function initRepository(folder, ...flags) {
  return runAll(folder, ['init --quiet --initial-branch=main "$@"', ...COMMIT_ALL], flags);
}
