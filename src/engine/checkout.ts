// Finds the GN root on disk. The paths that the user gives decide the checkout, never a path in a build file.
import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import type { Top, WorkTree } from "../git/work-tree.js";
import { InputError } from "../model/errors.js";
import { folderTree, reading } from "../tree/folder.js";
import { overlayTree } from "../tree/overlay.js";
import type { FileTree } from "../tree/tree.js";
import { BUILDERS_FOLDER } from "./builders.js";
import { standInFor, upwards } from "./stand-in.js";

export interface Checkout extends WorkTree {
  /** The files among the given paths, relative to the root. Undefined when a folder was given. */
  readonly files: readonly string[] | undefined;
}

const MONOREPO_GN_ROOT = "engine/src";
/** Where the GN root lies below the top of a gclient checkout, and of the monorepo. */
const ROOT_PLACES = [".", "src", MONOREPO_GN_ROOT];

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
  return { root, tree, top: topOf(root, tree), files };
}

function topOf(root: string, tree: FileTree): Top {
  const above = dirname(dirname(root));
  return join(above, MONOREPO_GN_ROOT) === root
    ? { root: above, tree: folderTree(above), gnRoot: MONOREPO_GN_ROOT }
    : { root, tree, gnRoot: "" };
}

/** As `findCheckout`. With `online`, git may fetch the files that a partial clone lacks. */
export async function openCheckout(
  paths: readonly string[],
  { online }: { readonly online?: boolean | undefined } = {},
): Promise<Checkout> {
  return { ...findCheckout(paths), online };
}
