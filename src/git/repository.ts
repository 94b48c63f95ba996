import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

/** In a gclient checkout, this folder of the GN root is the engine's own repository, inside the buildroot's. */
export const ENGINE_FOLDER = "flutter";

/** The top folder of the repository in which the engine at `gnRoot` is changed. */
export function repositoryOf(gnRoot: string): string | undefined {
  for (let folder = resolve(gnRoot, ENGINE_FOLDER); ; folder = dirname(folder)) {
    if (existsSync(join(folder, ".git"))) return folder;
    if (dirname(folder) === folder) return undefined;
  }
}
