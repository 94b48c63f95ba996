// Tells a file that belongs in the checkout from one that `gclient sync` brings.
import type { WorkTree } from "../../../git/work-tree.js";
import { pathNotInCheckout } from "../../../model/source.js";
import type { Unknown } from "../../../model/source.js";
import { decodeText, editDistance } from "../../../model/text.js";
import { childPath, parentPath, readIfPresent, resolve } from "../../../tree/tree.js";

/** What a sync and its hooks bring into every checkout. DEPS names any more. */
const FETCHED =
  /(^|\/)(third[_-]party|vendor|prebuilts?|buildtools|gclient_args\.gni)(\/|$)|^(out|fuchsia|\.\.)?\//;

/** Paths are from the GN root. */
export class AbsentPaths {
  private deps: string | undefined;

  /** `loose` is true without a build config, when all that lies outside `flutter/` is expected to be absent. */
  constructor(
    private readonly checkout: WorkTree,
    private readonly loose: boolean,
  ) {}

  /** Empty when there is no DEPS file. */
  get depsText(): string {
    const { tree, top } = this.checkout;
    return (this.deps ??= decodeText(
      readIfPresent(top.tree, "DEPS") ?? readIfPresent(tree, "flutter/DEPS") ?? Buffer.alloc(0),
    ).text);
  }

  /** Whether nothing is at a path, and no sync would bring anything. */
  lacks(path: string): boolean {
    if (FETCHED.test(path) || (this.loose && !path.startsWith("flutter/"))) return false;
    for (let at = path; !this.exists(at); at = parentPath(at))
      if (this.depsText.includes(`src/${at}'`) || this.depsText.includes(`src/${at}"`)) return false;
    return !this.exists(path);
  }

  /** The cause with `absent` set, if it is that the checkout lacks one of its own files. */
  mark(cause: Unknown): Unknown {
    const path = pathNotInCheckout(cause);
    return path !== undefined && this.lacks(path) ? { ...cause, absent: path } : cause;
  }

  /** The outermost folder of an absent path that is absent too, or else the path itself. */
  outermost(path: string): string {
    return this.exists(parentPath(path)) ? path : this.outermost(parentPath(path));
  }

  /** The path that exists and differs from an absent one by letter case or a typo in one name. */
  meant(path: string): string | undefined {
    const { tree } = this.checkout;
    const absent = this.outermost(path);
    const folder = parentPath(absent);
    const others = tree.list(resolve(tree, folder) ?? folder).map((name) => childPath(folder, name));
    const rest = path.slice(absent.length);
    // Files side by side often have similar names, so one edit is all that counts as a typo.
    const isNear = (other: string) => editDistance(other.toLowerCase(), absent.toLowerCase(), 1) <= 1;
    const near = others.find((other) => isNear(other) && this.exists(other + rest));
    return near && near + rest;
  }

  private exists(path: string): boolean {
    return resolve(this.checkout.tree, path) !== undefined;
  }
}
