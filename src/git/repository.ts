// Finds the git repository around a path, without running git.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

/** In a gclient checkout, this folder of the GN root is the engine's own repository, inside the buildroot's. */
export const ENGINE_FOLDER = "flutter";

/** Returns the top folder of the repository that contains a file or folder. */
export function repositoryAround(hostPath: string): string | undefined {
  for (let folder = resolve(hostPath); ; folder = dirname(folder)) {
    if (existsSync(join(folder, ".git"))) return folder;
    if (dirname(folder) === folder) return undefined;
  }
}

/** Returns the top folder of the repository that tracks the engine at `gnRoot`. */
export function repositoryOf(gnRoot: string): string | undefined {
  return repositoryAround(join(gnRoot, ENGINE_FOLDER));
}

/**
 * Returns whether a checkout is sparse. It reads git's own files, so that a lint of a full checkout starts no process.
 */
export function isSparse(repository: string): boolean {
  // In a linked work tree or a submodule, .git is a file that names the folder.
  const named = /^gitdir: (.*)/.exec(textOf(join(repository, ".git")))?.[1];
  const folder = resolve(repository, named ?? ".git");
  // `git sparse-checkout disable` keeps the patterns, and writes this setting.
  return (
    existsSync(join(folder, "info", "sparse-checkout")) &&
    !/^\s*sparseCheckout\s*=\s*false/im.test(textOf(join(folder, "config.worktree")))
  );
}

/** Returns a file's text, or the empty string for a folder or a file that cannot be read. */
function textOf(hostPath: string): string {
  try {
    return readFileSync(hostPath, "utf8");
  } catch {
    return "";
  }
}
