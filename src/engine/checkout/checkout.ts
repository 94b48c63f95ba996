// Finds the GN root on disk. The paths that the user gives decide the checkout, never a path in a build file.
import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { isSparse, repositoryAround, repositoryOf } from "../../git/repository.js";
import type { SparseCheckout } from "../../git/sparse.js";
import type { WorkTree } from "../../git/work-tree.js";
import { reading } from "../../io/file.js";
import { containsPath } from "../../io/host-path.js";
import { BUILDERS_FOLDER } from "../../model/builders-folder.js";
import { InputError } from "../../model/errors.js";
import { folderTree } from "../../tree/folder.js";
import { memoryTree } from "../../tree/memory.js";
import { overlayTree } from "../../tree/overlay.js";
import { childPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { assumeRoot, foldersUpFrom } from "./assumed-root.js";

export interface Checkout extends WorkTree {
  /** The given files, as paths from the root. Is undefined when any of the given paths is a folder. */
  readonly files: readonly string[] | undefined;
}

const MONOREPO_GN_ROOT = "engine/src";
/** The GN root may be a folder itself, its `src` in a gclient checkout, or its `engine/src` in the monorepo. */
const GN_ROOT_LOCATIONS = [".", "src", MONOREPO_GN_ROOT];

function gnRootFrom(start: string, sparse: readonly SparseCheckout[]): string | undefined {
  const roots = [...foldersUpFrom(start)]
    .flatMap((folder) => GN_ROOT_LOCATIONS.map((place) => join(folder, place)))
    .filter((folder) => isFile(join(folder, ".gn"), sparse));
  // Synced third-party code has `.gn` files of its own, so the engine that contains such code is preferred.
  const around = roots.find((root) => containsPath(root, start) && existsSync(join(root, BUILDERS_FOLDER)));
  const [nearest] = roots;
  const isThirdParty = around && nearest && relative(around, nearest).split(sep).includes("third_party");
  return isThirdParty ? around : nearest;
}

function isFile(hostPath: string, sparse: readonly SparseCheckout[]): boolean {
  return (
    statSync(hostPath, { throwIfNoEntry: false })?.isFile() ??
    sparse.some((it) => it.leavesOut(pathFrom(it.repository, hostPath)))
  );
}

function pathFrom(folder: string, hostPath: string): string {
  return relative(folder, hostPath).replaceAll(sep, "/");
}

/** Works like `openCheckout`, but sees the files that a sparse checkout leaves out only if it is in `sparse`. */
export function findCheckout(paths: readonly string[], sparse: readonly SparseCheckout[] = []): Checkout {
  const given = paths.map((path) => {
    const real = reading(path, () => realpathSync(path));
    const isFolder = statSync(real).isDirectory();
    return { path, real, isFolder, folder: isFolder ? real : dirname(real) };
  });
  const gnRoots = new Set(
    given.flatMap(({ folder }) => reading(folder, () => gnRootFrom(folder, sparse)) ?? []),
  );
  if (gnRoots.size > 1) {
    throw new InputError(
      `the paths belong to several checkouts (${[...gnRoots].join(", ")}): give one at a time`,
    );
  }

  const [gnRoot] = gnRoots;
  const start = given[0]?.folder ?? ".";
  const common =
    [...foldersUpFrom(start)].find((folder) => given.every(({ real }) => containsPath(folder, real))) ??
    start;
  const onlyFiles = given.every(({ isFolder }) => !isFolder);
  const { root, isEngine } =
    gnRoot === undefined ? assumeRoot(common, onlyFiles) : { root: gnRoot, isEngine: false };
  const files = onlyFiles ? given.map(({ real }) => pathFrom(root, real)) : undefined;
  // The engine's labels start with //flutter/, whatever its folder is called.
  const own = treeAt(root, sparse);
  const tree = isEngine ? overlayTree(own, new Map([["flutter", { link: "." }]])) : own;
  const above = dirname(dirname(root));
  const top =
    join(above, MONOREPO_GN_ROOT) === root
      ? { root: above, tree: treeAt(above, sparse), gnRoot: MONOREPO_GN_ROOT }
      : { root, tree, gnRoot: "" };
  return { root, tree, top, files };
}

/** Returns the tree of a folder, including the files that sparse checkouts in or around it leave out. */
function treeAt(folder: string, sparse: readonly SparseCheckout[]): FileTree {
  const disk = existsSync(folder) ? folderTree(folder) : memoryTree({});
  return sparse.reduce((tree, checkout) => {
    const isInside = containsPath(folder, checkout.repository);
    const between = isInside ? pathFrom(folder, checkout.repository) : pathFrom(checkout.repository, folder);
    return checkout.complete(tree, (path) => {
      if (isInside) return childPath(between, path);
      return path.startsWith(`${between}/`) ? path.slice(between.length + 1) : undefined;
    });
  }, disk);
}

/**
 * Opens the checkout that holds `paths`, which are one or more files or folders. Files that a sparse checkout leaves
 * out are read from git. With `online`, git may fetch the files that a partial clone lacks. Throws `InputError`, as
 * when the paths belong to several checkouts.
 */
export async function openCheckout(
  paths: readonly string[],
  { online }: { readonly online?: boolean | undefined } = {},
): Promise<Checkout> {
  const onDisk = findCheckout(paths);
  // In a gclient checkout, the buildroot and the engine are two repositories.
  const repositories = [...new Set([repositoryAround(onDisk.root), repositoryOf(onDisk.root)])].filter(
    (repository): repository is string => repository !== undefined && isSparse(repository),
  );
  if (repositories.length === 0) return { ...onDisk, online };
  const { openSparse } = await import("../../git/sparse.js");
  const sparse = await Promise.all(repositories.map((repository) => openSparse(repository, online)));
  return { ...findCheckout(paths, sparse), online };
}
