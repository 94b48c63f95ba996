import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { repositoryOf } from "../git/repository.js";
import type { Finding } from "../model/finding.js";
import type { Report } from "../model/report.js";
import type { Location } from "../model/source.js";

function below(folder: string, hostPath: string): string | undefined {
  const path = relative(folder, hostPath);
  return isAbsolute(path) || path.split(sep)[0] === ".." ? undefined : path.replaceAll(sep, "/");
}

/** Where a finding lies for a code host, which knows files by their path from the repository's root. */
export interface Places {
  /** The locations in files of the repository, with their paths from its root. */
  readonly inside: Location[];
  /** Those in a zip, or in another repository of the checkout. */
  readonly outside: Location[];
}

/** Without a repository, the current folder stands in for its root if the checkout is below it. */
export function placesIn({ sourceRoot = process.cwd() }: Report): (finding: Finding) => Places {
  const top = repositoryOf(sourceRoot) ?? (below(".", sourceRoot) === undefined ? sourceRoot : ".");
  return ({ locations }) => {
    const places: Places = { inside: [], outside: [] };
    for (const location of locations) {
      const hostPath = resolve(sourceRoot, location.file);
      const file = existsSync(hostPath) ? below(top, hostPath) : undefined;
      if (file === undefined) places.outside.push(location);
      else places.inside.push({ ...location, file });
    }
    return places;
  };
}

/** A location as a remark, where it cannot be given as a place. */
export function locationRemark({ label, file, line }: Location): string {
  return `${label || "see"}: ${file}:${line}`;
}
