// Checks the targets of sealed links. Under strict verification, each link must point to something that a
// seal covers, or into the system.
import { posix } from "node:path";
import { baseName, childPath, isWithin, parentPath, resolve } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { foldName } from "./layout.js";
import type { Bundle } from "./layout.js";
import { isExcluded, ruleFor } from "./seal.js";
import type { Seal } from "./seal.js";

/** A bundle and its seal. `outer` is the bundle that seals this bundle as nested code. */
export interface SealedBundle {
  readonly bundle: Bundle;
  readonly seal: Seal;
  readonly outer: SealedBundle | undefined;
}

export type LinkVerdict =
  | { readonly kind: "sealed" }
  /** Only the Mac that runs the code can tell what a link into the system points to. */
  | { readonly kind: "system" }
  /** `passed` lists the paths that were visited while resolving the link. */
  | { readonly kind: "refused"; readonly reason: string; readonly passed: readonly string[] };

const SYSTEM_FOLDERS = /^\/(System|Library)\/./;

/**
 * Returns a function that finds how a path is spelled in the tree, because a Mac's file system ignores case
 * and Unicode form.
 */
function spellingFinder(tree: FileTree): (path: string) => string {
  const folders = new Map<string, Map<string, string>>();
  return function stored(path): string {
    if (tree.kind(path) !== undefined) return path;
    const folder = stored(parentPath(path));
    const names = folders.get(folder) ?? new Map(tree.list(folder).map((it) => [foldName(it), it]));
    folders.set(folder, names);
    return childPath(folder, names.get(foldName(baseName(path))) ?? baseName(path));
  };
}

function covers({ bundle, seal }: SealedBundle, path: string): boolean {
  const name = path.slice(childPath(bundle.content, "").length).normalize();
  if (path === (bundle.executable ?? bundle.infoPath) || seal.entries.has(name)) return true;
  return !isExcluded(name) && ruleFor(seal, name)?.omit === false;
}

/** Returns a function that checks the link at a path inside `sealed`. */
export function linkChecker(tree: FileTree, sealed: SealedBundle): (link: string) => LinkVerdict {
  const stored = spellingFinder(tree);
  return (link) => {
    const target = tree.readLink(link);
    const passed: string[] = [];
    const refused = (why: string): LinkVerdict => ({
      kind: "refused",
      reason: `it leads to ${target}, ${why}`,
      passed,
    });
    if (target.startsWith("/")) {
      return SYSTEM_FOLDERS.test(posix.normalize(target))
        ? { kind: "system" }
        : refused("an absolute path outside /System and /Library");
    }
    const kind = (path: string) => {
      passed.push(stored(path));
      return tree.kind(stored(path));
    };
    const found = resolve({ kind, readLink: (path) => tree.readLink(stored(path)) }, link);
    const last = passed.at(-1) ?? link;
    const absent = tree.kind(last) === undefined ? last : undefined;
    const end = found === undefined ? absent : stored(found);
    if (end === undefined) return refused("which leaves the bundle or never ends");
    let owner: SealedBundle | undefined = sealed;
    while (owner && !isWithin(end, owner.bundle.content)) owner = owner.outer;
    if (!owner) return refused("which lies outside the part of the bundle that is sealed");
    if (absent !== undefined) return refused("which does not exist");
    return covers(owner, end) ? { kind: "sealed" } : refused("which the seal leaves out");
  };
}
