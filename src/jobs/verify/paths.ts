// The paths by which pins name code.
import { realpathSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { Input } from "../../tree/input.js";
import { childPath, parentPath } from "../../tree/tree.js";

export interface CodeNames {
  /** The path that `pin` writes: from the configuration's folder, or a URL. */
  readonly own: string;
  /** From the input, and from the current folder. */
  readonly others: readonly string[];
}

/** The folder that pins start from. */
export interface PinBase {
  /** Absolute, with no link in it. */
  readonly folder: string;
  /** A path on the host, spelled so that its path from `folder` is the same on every machine. */
  locate(hostPath: string): string;
}

export function realPath(hostPath: string): string {
  try {
    return realpathSync(hostPath);
  } catch {
    // What does not exist has no links to follow.
    return resolve(hostPath);
  }
}

/** With `/` between names on every host. */
export function relativePath(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, "/");
}

export function isWithin(folder: string, hostPath: string): boolean {
  const path = relative(folder, hostPath);
  return !isAbsolute(path) && path.split(sep)[0] !== "..";
}

/** A path, then each folder around it, and last the root, which is `""`. */
export function withFolders(path: string): string[] {
  const paths = [path];
  for (let folder = path; folder !== "";) paths.push((folder = parentPath(folder)));
  return paths;
}

/** With no configuration file, pins start from the current folder. */
export function pinBase(configFile: string | undefined): PinBase {
  const given = resolve(configFile === undefined ? "." : dirname(configFile));
  const folder = realPath(given);
  return {
    folder,
    // A link inside the project keeps its name. Links above it, such as a Mac's /tmp, differ between machines.
    locate: (hostPath) =>
      isWithin(given, hostPath) ? join(folder, relative(given, hostPath)) : realPath(hostPath),
  };
}

/** Names the code of an input by its path in reports. `alias` stands for the location of a download. */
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
