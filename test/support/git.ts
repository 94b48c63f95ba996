import { execFileSync } from "node:child_process";
import { devNull } from "node:os";

/** Runs git in a folder, apart from the user's own configuration and any hook that runs the tests. */
export function git(folder, ...args) {
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  const lessWork = ["-c", "maintenance.auto=false", "-c", "core.compression=0", "-c", "init.templateDir="];
  return execFileSync("git", [...identity, ...lessWork, ...args], {
    cwd: folder,
    env,
    encoding: "utf8",
    stdio: "pipe",
  }).trim();
}

/** Commits everything in a folder, and gives the commit. */
export function commitAll(folder) {
  git(folder, "add", "--all");
  git(folder, "commit", "--quiet", "--allow-empty", "--message", "Change");
  return git(folder, "rev-parse", "HEAD");
}

/** Makes a folder a repository with one commit on `main`, and gives the commit. */
export function initRepository(folder, ...flags) {
  git(folder, "init", "--quiet", "--initial-branch=main", ...flags);
  return commitAll(folder);
}
