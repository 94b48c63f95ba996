// Which of the configuration's pins apply to which code.
import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { hasWildcard, matchesGlob, unescapeGlob } from "../../config/glob.js";
import { isUrl } from "../../io/url.js";
import type { SignerPin } from "../../model/config.js";
import { addTo } from "../../model/groups.js";
import { baseName } from "../../tree/tree.js";
import { isWithin, withFolders } from "./paths.js";
import type { CodeNames, PinBase } from "./paths.js";

/** People write `./Pods/`, `Pods\Foo` and either Unicode form of a name for the same path. */
function normalize(path: string): string {
  return path
    .normalize()
    .replaceAll("\\", "/")
    .replace(/^(\.\/)+|^\.$|\/$/g, "");
}

/** Whether the first name of a path is in the folder that pins start from, so that the path has a meaning there. */
export function startsAtBase(path: string, base: PinBase): boolean {
  const [first = ""] = path.split("/");
  return first !== "" && existsSync(resolve(base.folder, first));
}

/** The one path that a pin names. Undefined for a glob. */
export function plainPath({ path }: SignerPin): string | undefined {
  return hasWildcard(path) ? undefined : unescapeGlob(normalize(path));
}

/** Whether the pin is for this code by its very path, and not by a glob or a folder. */
export function namesExactly(pin: SignerPin, { own, others }: CodeNames): boolean {
  const path = plainPath(pin);
  return [own, ...others].some((name) => normalize(name) === path);
}

/** A glob that ends in a wildcard, such as `Vendor/*`, names code alone unless a slash follows it. */
function mayNameFolder({ path, sha256 }: SignerPin): boolean {
  return sha256 === undefined && !hasWildcard(baseName(path.replaceAll("\\", "/")));
}

/**
 * Every glob that matches the code, or a folder around it, applies. Of the pins with a plain path only the
 * nearest apply, so that a pin for one framework is an exception to the pin for its folder.
 */
export function pinMatcher(pins: readonly SignerPin[], base: PinBase): (names: CodeNames) => SignerPin[] {
  const globs = pins
    .filter(({ path }) => hasWildcard(path))
    .map((pin) => ({ pin, glob: normalize(pin.path) }));
  const byPath = new Map<string | undefined, SignerPin[]>();
  for (const pin of pins.filter(({ path }) => !hasWildcard(path))) {
    addTo(byPath, plainPath(pin), pin);
  }

  function nearest(chains: readonly (readonly string[])[]): SignerPin[] {
    for (let level = 0; chains.some((chain) => level < chain.length); level++) {
      const found = chains.flatMap((chain) => byPath.get(chain[level]) ?? []);
      const applying = level === 0 ? found : found.filter(mayNameFolder);
      if (applying.length > 0) return applying;
    }
    return [];
  }

  return (names) => {
    if (pins.length === 0) return [];
    const own = normalize(names.own);
    // In `verify example`, the pin for Pods/A is not for example/Pods/A if both exist and each has its own.
    const isOtherCode = (path: string) => byPath.has(own) && byPath.has(path) && startsAtBase(path, base);
    const others = names.others.map(normalize).filter((path) => path !== own && !isOtherCode(path));
    const chains = [own, ...others].map(withFolders);
    const matching = globs.filter(({ pin, glob }) =>
      chains.some((chain) => chain.slice(0, mayNameFolder(pin) ? -1 : 1).some((it) => matchesGlob(glob, it))),
    );
    return [...new Set([...nearest(chains), ...matching.map(({ pin }) => pin)])];
  };
}

/** The places on the host that a run searched, and those inside them that it could not read. */
export interface Searched {
  readonly read: readonly string[];
  readonly unread: readonly string[];
}

/** Whether a run searched every place where the pin could match. */
export function wasSearched(pin: SignerPin, base: PinBase, { read, unread }: Searched): boolean {
  if (isUrl(pin.path)) return false;
  const names = normalize(pin.path).split("/");
  const fixed = names.slice(0, [...names, "*"].findIndex(hasWildcard)).map(unescapeGlob);
  // A configuration that is kept away from the project, such as a trusted copy, still names its paths.
  const isAway = !isWithin(base.folder, ".") && !read.some((it) => isWithin(base.folder, it));
  const isForCurrent = isAway && !startsAtBase(fixed.join("/"), base);
  const start = resolve(isForCurrent ? "." : base.folder, ...fixed);
  // What a manifest downloads is named below the manifest, and a run over its folder downloads nothing.
  const manifest = fixed.find((name) => /^Package(@.*)?\.swift$/.test(name));
  return (
    read.some(
      (place) => isWithin(place, start) && (manifest === undefined || basename(place) === manifest),
    ) && !unread.some((place) => isWithin(place, start) || isWithin(start, place))
  );
}
