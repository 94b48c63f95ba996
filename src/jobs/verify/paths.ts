// Computes the paths by which pins name code.
import { realpathSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { containsPath } from "../../io/host-path.js";
import type { Input } from "../../tree/input.js";
import { childPath, parentPath } from "../../tree/tree.js";

export interface CodeNames {
  /** The path that `pin` writes. It is relative to the configuration's folder, or is a URL. */
  readonly own: string;
  /** The other paths that a pin may use, which are relative to the input and to the current folder. */
  readonly others: readonly string[];
}

/** The folder that the paths of pins are relative to. */
export interface PinBase {
  /** The absolute path of the folder, with its links resolved. */
  readonly folder: string;
  /** Returns a host path in the form whose path relative to `folder` is the same on every machine. */
  locate(hostPath: string): string;
}

export function realPath(hostPath: string): string {
  try {
    return realpathSync(hostPath);
  } catch {
    // A path that does not exist has no links to resolve.
    return resolve(hostPath);
  }
}

/** Returns a relative path that has `/` between its names on every host. */
export function relativePath(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, "/");
}

/** Returns the path, then each folder above it, and last the root, which is `""`. */
export function withFolders(path: string): string[] {
  const paths = [path];
  for (let folder = path; folder !== "";) paths.push((folder = parentPath(folder)));
  return paths;
}

/** Without a configuration file, the paths of pins are relative to the current folder. */
export function pinBase(configFile: string | undefined): PinBase {
  const given = resolve(configFile === undefined ? "." : dirname(configFile));
  const folder = realPath(given);
  return {
    folder,
    // A link inside the project keeps its name. Links above the project, such as a Mac's /tmp, differ between machines
    // and are resolved.
    locate: (hostPath) =>
      containsPath(given, hostPath) ? join(folder, relative(given, hostPath)) : realPath(hostPath),
  };
}

/**
 * Returns a function that maps the reported path of an input's code to its names. `alias` replaces a download's URL.
 */
export function codeNamer(input: Input, base: PinBase, alias?: string): (path: string) => CodeNames {
  const { hostPath, location } = input;
  const fromCurrent = hostPath === undefined ? location : relativePath(".", hostPath);
  const located = hostPath === undefined ? undefined : base.locate(hostPath);
  return (path) => {
    const isInput = path === input.name && (input.kind === "file" || input.tree.kind(path) === undefined);
    const below = (start: string) => (isInput ? start : childPath(start, path));
    const own = located === undefined ? below(alias ?? location) : relativePath(base.folder, below(located));
    return { own: own || ".", others: [path, below(fromCurrent)] };
  };
}
