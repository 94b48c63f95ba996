import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

/** In a gclient checkout, this folder of the GN root is the engine's own repository, inside the buildroot's. */
export const ENGINE_FOLDER = "flutter";

/** The top folder of the repository that a file or folder lies in. */
export function repositoryAround(hostPath: string): string | undefined {
  for (let folder = resolve(hostPath); ; folder = dirname(folder)) {
    if (existsSync(join(folder, ".git"))) return folder;
    if (dirname(folder) === folder) return undefined;
  }
}

/** The top folder of the repository in which the engine at `gnRoot` is changed. */
export function repositoryOf(gnRoot: string): string | undefined {
  return repositoryAround(join(gnRoot, ENGINE_FOLDER));
}

/** It reads git's own files, so that a lint of a whole checkout starts no process. */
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

/** Empty for a folder, and for a file that cannot be read. */
function textOf(hostPath: string): string {
  try {
    return readFileSync(hostPath, "utf8");
  } catch {
    return "";
  }
}
