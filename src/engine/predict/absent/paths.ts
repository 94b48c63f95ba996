// Distinguishes a file that is missing from the checkout from a file that `gclient sync` would fetch.
import type { WorkTree } from "../../../git/work-tree.js";
import { pathNotInCheckout } from "../../../model/source.js";
import type { Unknown } from "../../../model/source.js";
import { decodeText, editDistance } from "../../../model/text.js";
import { childPath, parentPath, readIfPresent, resolve } from "../../../tree/tree.js";

/** Matches the paths that a sync and its hooks create in every checkout. DEPS may name more. */
const FETCHED =
  /(^|\/)(third[_-]party|vendor|prebuilts?|buildtools|gclient_args\.gni)(\/|$)|^(out|fuchsia|\.\.)?\//;

/** Answers questions about absent paths. All paths are from the GN root. */
export class AbsentPaths {
  private deps: string | undefined;

  /** `loose` is true when there is no build config. Everything outside `flutter/` is then expected to be absent. */
  constructor(
    private readonly checkout: WorkTree,
    private readonly loose: boolean,
  ) {}

  /** The text of the DEPS file, which is empty when there is no such file. */
  get depsText(): string {
    const { tree, top } = this.checkout;
    return (this.deps ??= decodeText(
      readIfPresent(top.tree, "DEPS") ?? readIfPresent(tree, "flutter/DEPS") ?? Buffer.alloc(0),
    ).text);
  }

  /** Returns whether a path is absent and a sync would not create it. */
  lacks(path: string): boolean {
    if (FETCHED.test(path) || (this.loose && !path.startsWith("flutter/"))) return false;
    for (let at = path; !this.exists(at); at = parentPath(at))
      if (this.depsText.includes(`src/${at}'`) || this.depsText.includes(`src/${at}"`)) return false;
    return !this.exists(path);
  }

  /** Returns the cause, with `absent` set if the cause is that the checkout lacks one of its own files. */
  markIfAbsent(cause: Unknown): Unknown {
    const path = pathNotInCheckout(cause);
    return path !== undefined && this.lacks(path) ? { ...cause, absent: path } : cause;
  }

  /** Returns the outermost absent folder above an absent path, or the path itself when its parent exists. */
  outermost(path: string): string {
    return this.exists(parentPath(path)) ? path : this.outermost(parentPath(path));
  }

  /** Returns an existing path that differs from an absent path only by letter case or by a typo in one name. */
  nearMatch(path: string): string | undefined {
    const { tree } = this.checkout;
    const absent = this.outermost(path);
    const folder = parentPath(absent);
    const others = tree.list(resolve(tree, folder) ?? folder).map((name) => childPath(folder, name));
    const rest = path.slice(absent.length);
    // Files in one folder often have similar names, so only a single edit counts as a typo.
    const isNear = (other: string) => editDistance(other.toLowerCase(), absent.toLowerCase(), 1) <= 1;
    const near = others.find((other) => isNear(other) && this.exists(other + rest));
    return near && near + rest;
  }

  private exists(path: string): boolean {
    return resolve(this.checkout.tree, path) !== undefined;
  }
}
