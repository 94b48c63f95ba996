// Chooses the root of a project that has no `.gn` file. Labels guide the choice, but only within the repository.
import { existsSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { BUILDERS_FOLDER } from "../../model/builders-folder.js";
import { decodeText } from "../../model/text.js";
import { folderTree } from "../../tree/folder.js";
import { globTree } from "../../tree/glob.js";
import { resolvedKind, type FileTree } from "../../tree/tree.js";

/** These folders hold fetched code and build outputs, which are not the project's own files. */
export const EXCLUDED_FOLDERS = ["**/third_party/**", "**/node_modules/**", "out/**"];

export function buildFiles(tree: FileTree): string[] {
  return globTree(tree, "", "**/BUILD.gn", EXCLUDED_FOLDERS);
}

/** Yields `start`, and then each folder above it. */
export function* foldersUpFrom(start: string): Generator<string> {
  for (let folder = start; ; folder = dirname(folder)) {
    yield folder;
    if (dirname(folder) === folder) return;
  }
}

/** Finds the engine's own repository at or above `start`, for a clone without the buildroot that holds `.gn`. */
function engineFolderFrom(start: string): string | undefined {
  return [...foldersUpFrom(start)].find(
    (folder) =>
      existsSync(join(folder, "BUILD.gn")) &&
      (basename(folder) === "flutter" || existsSync(join(folder, "ci", "builders"))),
  );
}

/** Returns whether the labels in a folder's build files refer to that folder as `//flutter`. */
function isLabelledFlutter(folder: string): boolean {
  if (existsSync(join(folder, "flutter"))) return false;
  const tree = folderTree(folder);
  return buildFiles(tree).some((path) =>
    [...decodeText(tree.read(path)).text.matchAll(/"\/\/flutter\/([\w/-]+)/g)].some(
      ([, dir]) => resolvedKind(tree, `${dir}/BUILD.gn`) === "file",
    ),
  );
}

/** Returns the folder to use as the GN root when there is no `.gn` above `start`. */
export function assumeRoot(start: string, onlyFiles: boolean): { root: string; isEngine: boolean } {
  const engine = engineFolderFrom(start);
  if (engine) return { root: engine, isEngine: true };
  const above = [...foldersUpFrom(start)];
  const aroundBuilders = above.find((folder) => existsSync(join(folder, BUILDERS_FOLDER)));
  if (aroundBuilders) return { root: aroundBuilders, isEngine: false };
  // A commit hook may pass only a leaf's build file, while the zip that packs the leaf is declared in a sibling folder.
  const top = above.findIndex((folder) => existsSync(join(folder, ".git")) || basename(folder) === "flutter");
  const wider = above.slice(1, onlyFiles ? top + 1 : 0).find((folder) => isConnectedByLabels(folder, start));
  const root = wider ?? start;
  return { root, isEngine: isLabelledFlutter(root) };
}

/**
 * Returns whether, with `root` as the GN root, the build file of `folder` names another build file or is named by one.
 */
function isConnectedByLabels(root: string, folder: string): boolean {
  const tree = folderTree(root);
  const own = `${relative(root, folder).replaceAll(sep, "/")}/BUILD.gn`;
  return buildFiles(tree).some((path) =>
    namedFiles(tree, path).some((named) => named !== path && (named === own || path === own)),
  );
}

/** Returns the build files that the absolute labels of a build file name, with or without the prefix `//flutter`. */
function namedFiles(tree: FileTree, path: string): string[] {
  const labels = decodeText(tree.read(path)).text.matchAll(/"\/\/((?:flutter\/)?([\w/-]+))[:("]/g);
  return [...labels]
    .flatMap(([, whole, below]) => [`${whole}/BUILD.gn`, `${below}/BUILD.gn`])
    .filter((file) => resolvedKind(tree, file) === "file");
}
