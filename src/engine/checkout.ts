// Finds the GN root on disk. The paths that the user gives decide the checkout, never a path in a build file.
import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { InputError } from "../model/errors.js";
import { folderTree, reading } from "../tree/folder.js";
import { overlayTree } from "../tree/overlay.js";
import type { FileTree } from "../tree/tree.js";
import { BUILDERS_FOLDER } from "./builders.js";
import { standInFor, upwards } from "./stand-in.js";

export interface Checkout {
  /** The host path of the GN root or, where there is no `.gn`, of the folder that stands in for it. */
  readonly root: string;
  readonly tree: FileTree;
  /** The files among the given paths, relative to the root. Undefined when a folder was given. */
  readonly files: readonly string[] | undefined;
}

/** Where the GN root lies below the top of a gclient checkout, and of the monorepo. */
const ROOT_PLACES = [".", "src", join("engine", "src")];

function gnRootFrom(start: string): string | undefined {
  const roots = [...upwards(start)]
    .flatMap((folder) => ROOT_PLACES.map((place) => join(folder, place)))
    .filter((folder) => statSync(join(folder, ".gn"), { throwIfNoEntry: false })?.isFile());
  // Synced third-party code has `.gn` files of its own, so an engine around `start` wins over the nearest.
  const around = roots.find((root) => isWithin(root, start) && existsSync(join(root, BUILDERS_FOLDER)));
  const [nearest] = roots;
  const isThirdParty = around && nearest && relative(around, nearest).split(sep).includes("third_party");
  return isThirdParty ? around : nearest;
}

function isWithin(folder: string, path: string): boolean {
  const below = relative(folder, path);
  return below.split(sep)[0] !== ".." && !isAbsolute(below);
}

/** `paths` are files or folders, at least one. They must belong to one checkout. */
export function findCheckout(paths: readonly string[]): Checkout {
  const given = paths.map((path) => {
    const real = reading(path, () => realpathSync(path));
    const isFolder = statSync(real).isDirectory();
    return { path, real, isFolder, folder: isFolder ? real : dirname(real) };
  });
  const gnRoots = new Set(given.flatMap(({ folder }) => reading(folder, () => gnRootFrom(folder)) ?? []));
  if (gnRoots.size > 1) {
    throw new InputError(
      `the paths belong to several checkouts (${[...gnRoots].join(", ")}): give one at a time`,
    );
  }

  const [gnRoot] = gnRoots;
  const start = given[0]?.folder ?? ".";
  const common =
    [...upwards(start)].find((folder) => given.every(({ real }) => isWithin(folder, real))) ?? start;
  const onlyFiles = given.every(({ isFolder }) => !isFolder);
  const { root, isEngine } =
    gnRoot === undefined ? standInFor(common, onlyFiles) : { root: gnRoot, isEngine: false };
  const files = onlyFiles ? given.map(({ real }) => relative(root, real).replaceAll(sep, "/")) : undefined;
  // The engine's labels start with //flutter/, whatever its folder is called.
  const tree = isEngine
    ? overlayTree(folderTree(root), new Map([["flutter", { link: "." }]]))
    : folderTree(root);
  return { root, tree, files };
}
