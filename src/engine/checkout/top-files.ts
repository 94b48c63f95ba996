// Gives access to the monorepo's files above the GN root. A lint reads them through the GN root's tree, by paths such
// as `../../DEPS`, so that the base of a change and a checkout with fixes are each a single tree.
import { TOP_FILES } from "../../git/work-tree.js";
import type { SourceFile } from "../../model/source.js";
import { decodeText } from "../../model/text.js";
import { readIfPresent, resolve } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import type { Checkout } from "./checkout.js";

const TOP = "../../";
export const MONOREPO_DEPS_FILE = `${TOP}${TOP_FILES.deps}`;
export const CACHE_LIST_FILE = `${TOP}${TOP_FILES.cacheList}`;
export const CACHE_PAIRS_FILE = `${TOP}${TOP_FILES.cachePairs}`;

/** Returns the checkout with a tree that can also read the paths above the GN root. */
export function withTopFiles(checkout: Checkout): Checkout {
  const { tree: below, top } = checkout;
  if (top.gnRoot === "") return checkout;
  const owner = (path: string) => (path.startsWith(TOP) ? top.tree : below);
  const inOwner = (path: string) =>
    path.startsWith(TOP) ? (resolve(top.tree, path.slice(TOP.length)) ?? path) : path;
  const tree: FileTree = {
    kind: (path) => owner(path).kind(inOwner(path)),
    list: (path) => owner(path).list(inOwner(path)),
    readLink: (path) => owner(path).readLink(inOwner(path)),
    size: (path) => owner(path).size(inOwner(path)),
    read: (path) => owner(path).read(inOwner(path)),
    head: (path, length) => owner(path).head(inOwner(path), length),
    open: (path) => owner(path).open(inOwner(path)),
  };
  return { ...checkout, tree };
}

/** Reads a text file, which may lie above the GN root. */
export function readSource(tree: FileTree, path: string): SourceFile | undefined {
  const above = path.startsWith(TOP) && tree.kind(path) === "file";
  const bytes = above ? tree.read(path) : readIfPresent(tree, path);
  return bytes && { path, text: decodeText(bytes).text };
}
