// Decides which of the configuration's pins apply to which code.
import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { hasWildcard, matchesGlob, unescapeGlob } from "../../config/glob.js";
import { containsPath } from "../../io/host-path.js";
import { isUrl } from "../../io/url.js";
import type { SignerPin } from "../../model/config.js";
import { addTo } from "../../model/groups.js";
import { baseName } from "../../tree/tree.js";
import { withFolders } from "./paths.js";
import type { CodeNames, PinBase } from "./paths.js";

/** Normalizes a pin's path, since `./Pods/`, `Pods\Foo` and either Unicode form of a name are all accepted. */
function normalize(path: string): string {
  return path
    .normalize()
    .replaceAll("\\", "/")
    .replace(/^(\.\/)+|^\.$|\/$/g, "");
}

/** Whether the first component of a path exists in the folder that pins are relative to. */
export function startsAtBase(path: string, base: PinBase): boolean {
  const [first = ""] = path.split("/");
  return first !== "" && existsSync(resolve(base.folder, first));
}

/** Returns the path that a pin names, or undefined when the pin is a glob. */
export function plainPath({ path }: SignerPin): string | undefined {
  return hasWildcard(path) ? undefined : unescapeGlob(normalize(path));
}

/** Whether the pin names this code by its exact path, and not by a glob or an enclosing folder. */
export function namesExactly(pin: SignerPin, { own, others }: CodeNames): boolean {
  const path = plainPath(pin);
  return [own, ...others].some((name) => normalize(name) === path);
}

/**
 * Whether a pin may apply to the code inside a folder that it names. A digest pin does not, and neither does a glob
 * that ends in a wildcard, such as `Vendor/*`, unless a slash follows it.
 */
function mayNameFolder({ path, sha256 }: SignerPin): boolean {
  return sha256 === undefined && !hasWildcard(baseName(path.replaceAll("\\", "/")));
}

/**
 * Returns a function that finds the pins for a piece of code. Every glob that matches the code or an enclosing folder
 * applies. Among the pins with a plain path only the nearest apply, so that a pin for one framework overrides the pin
 * for its folder.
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
    // In `verify example`, the pin for Pods/A does not apply to example/Pods/A if both exist and each has its own pin.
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
  // A configuration outside the project, such as a trusted copy, may name paths relative to the current folder.
  const isOutside = !containsPath(base.folder, ".") && !read.some((it) => containsPath(base.folder, it));
  const isForCurrent = isOutside && !startsAtBase(fixed.join("/"), base);
  const start = resolve(isForCurrent ? "." : base.folder, ...fixed);
  // A pin for a download has a path below the manifest's. Only a run on the manifest itself downloads that code.
  const manifest = fixed.find((name) => /^Package(@.*)?\.swift$/.test(name));
  return (
    read.some(
      (place) => containsPath(place, start) && (manifest === undefined || basename(place) === manifest),
    ) && !unread.some((place) => containsPath(place, start) || containsPath(start, place))
  );
}
