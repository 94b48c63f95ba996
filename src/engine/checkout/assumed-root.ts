// The root of a project that has no `.gn`. Labels help to choose it, but only within the repository.
import { existsSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { decodeText } from "../../model/text.js";
import { folderTree } from "../../tree/folder.js";
import { globTree } from "../../tree/glob.js";
import { resolvedKind, type FileTree } from "../../tree/tree.js";
import { BUILDERS_FOLDER } from "../builders/builder-file.js";

export const NOT_OURS = ["**/third_party/**", "**/node_modules/**", "out/**"];

export function buildFiles(tree: FileTree): string[] {
  return globTree(tree, "", "**/BUILD.gn", NOT_OURS);
}

export function* upwards(start: string): Generator<string> {
  for (let folder = start; ; folder = dirname(folder)) {
    yield folder;
    if (dirname(folder) === folder) return;
  }
}

/** The engine's own repository, cloned without the buildroot that holds `.gn`. */
function engineFolderFrom(start: string): string | undefined {
  return [...upwards(start)].find(
    (folder) =>
      existsSync(join(folder, "BUILD.gn")) &&
      (basename(folder) === "flutter" || existsSync(join(folder, "ci", "builders"))),
  );
}

/** Whether the labels in a folder's build files take it for `//flutter`. */
function goesByFlutter(folder: string): boolean {
  if (existsSync(join(folder, "flutter"))) return false;
  const tree = folderTree(folder);
  return buildFiles(tree).some((path) =>
    [...decodeText(tree.read(path)).text.matchAll(/"\/\/flutter\/([\w/-]+)/g)].some(
      ([, dir]) => resolvedKind(tree, `${dir}/BUILD.gn`) === "file",
    ),
  );
}

/** The folder that stands in for the GN root of `start`, which has no `.gn` above it. */
export function standInFor(start: string, onlyFiles: boolean): { root: string; isEngine: boolean } {
  const engine = engineFolderFrom(start);
  if (engine) return { root: engine, isEngine: true };
  const above = [...upwards(start)];
  const aroundBuilders = above.find((folder) => existsSync(join(folder, BUILDERS_FOLDER)));
  if (aroundBuilders) return { root: aroundBuilders, isEngine: false };
  // A commit hook names a leaf's file alone, while its zip is in a folder beside it.
  const top = above.findIndex((folder) => existsSync(join(folder, ".git")) || basename(folder) === "flutter");
  const wider = above.slice(1, onlyFiles ? top + 1 : 0).find((folder) => isNamedFrom(folder, start));
  const root = wider ?? start;
  return { root, isEngine: goesByFlutter(root) };
}

/** Whether labels, read from `root`, lead from `folder` to a build file elsewhere or back. */
function isNamedFrom(root: string, folder: string): boolean {
  const tree = folderTree(root);
  const own = `${relative(root, folder).replaceAll(sep, "/")}/BUILD.gn`;
  return buildFiles(tree).some((path) =>
    namedFiles(tree, path).some((named) => named !== path && (named === own || path === own)),
  );
}

/** The build files that a build file's absolute labels name, with or without `//flutter`. */
function namedFiles(tree: FileTree, path: string): string[] {
  const labels = decodeText(tree.read(path)).text.matchAll(/"\/\/((?:flutter\/)?([\w/-]+))[:("]/g);
  return [...labels]
    .flatMap(([, whole, below]) => [`${whole}/BUILD.gn`, `${below}/BUILD.gn`])
    .filter((file) => resolvedKind(tree, file) === "file");
}
