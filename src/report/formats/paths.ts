// Maps a finding's locations to paths from the repository's root, which is how a code host identifies files.
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { repositoryOf } from "../../git/repository.js";
import { isUrl } from "../../io/url.js";
import { BUILDERS_FOLDER } from "../../model/builders-folder.js";
import { LIST_NAMES } from "../../model/facts/archive.js";
import type { Finding } from "../../model/reports/finding.js";
import type { Report } from "../../model/reports/report.js";
import type { Location } from "../../model/source.js";

/** A code host can annotate files but not folders, so a finding about a bundle is placed at one of these files. */
const BUNDLE_FILES = ["Info.plist", "Contents/Info.plist", "Resources/Info.plist"];

export interface Places {
  /** The locations in files of the repository, with their paths from its root. */
  readonly inside: Location[];
  /** The locations in a zip, or in another repository of the checkout. */
  readonly outside: Location[];
  /**
   * The file of the repository that the finding is about, such as a binary or a zip. It is set only if `inside` is
   * empty.
   */
  readonly subject: string | undefined;
}

function below(folder: string, hostPath: string): string | undefined {
  const path = relative(folder, hostPath);
  return isAbsolute(path) || path.split(sep)[0] === ".." ? undefined : path.replaceAll(sep, "/");
}

/** `statSync` alone would throw for a name that the system refuses to look up, which a name from a zip may be. */
function kindOf(hostPath: string): "file" | "folder" | undefined {
  if (!existsSync(hostPath)) return undefined;
  return statSync(hostPath).isDirectory() ? "folder" : "file";
}

function* upFrom(hostPath: string, last = ""): Generator<string> {
  for (let path = hostPath; ; path = dirname(path)) {
    yield path;
    if (path === last || path === dirname(path)) return;
  }
}

/**
 * Returns the file to annotate for `path` of an input: the file itself, the zip that holds it, or its bundle's
 * Info.plist.
 */
function fileFor(input: string, path = ""): string {
  const isInputItself = path === basename(input) && kindOf(join(input, path)) === undefined;
  const target = isInputItself || below(input, join(input, path)) === undefined ? input : join(input, path);
  for (const place of upFrom(target, input)) {
    const file = [place, ...BUNDLE_FILES.map((name) => join(place, name))].find(
      (it) => kindOf(it) === "file",
    );
    if (file !== undefined) return file;
  }
  return target;
}

/** Returns the folders that may be the repository's root, the likeliest first. The current folder is the fallback. */
function rootsFor(hostPath: string, sourceRoot: string | undefined): string[] {
  if (sourceRoot !== undefined) {
    return [repositoryOf(sourceRoot) ?? (below(".", sourceRoot) === undefined ? sourceRoot : ".")];
  }
  const repositoryAbove = (start: string) =>
    [...upFrom(start)].find((it) => existsSync(join(it, ".git"))) ?? [];
  return [repositoryAbove(process.cwd()), repositoryAbove(hostPath), "."].flat();
}

export function placesIn({ sourceRoot, signatures }: Report): (finding: Finding) => Places {
  const known = new Map<string, string | undefined>();

  /** Git tracks a link, and not the files behind it, so the real path is tried first. */
  function fromRoot(hostPath: string): string | undefined {
    if (!known.has(hostPath)) {
      const real = existsSync(hostPath) ? realpathSync(hostPath) : hostPath;
      const paths = rootsFor(real, sourceRoot).flatMap((root) => [below(root, real), below(root, hostPath)]);
      known.set(hostPath, paths.find(Boolean));
    }
    return known.get(hostPath);
  }

  /** A finding of `verify` names its input only when the input is a zip or one of several. */
  function inputOf({ archive, path }: Finding): string | undefined {
    const input = archive ?? signatures[0]?.input ?? path;
    return input !== undefined && !isUrl(input) && existsSync(input) ? resolve(input) : undefined;
  }

  function hostPathOf({ file }: Location, input: string | undefined): string | undefined {
    if (!LIST_NAMES.some((name) => name === file)) return resolve(sourceRoot ?? ".", file);
    return input !== undefined && kindOf(join(input, file)) === "file" ? join(input, file) : undefined;
  }

  function subjectOf({ path, builder }: Finding, input: string | undefined): string | undefined {
    const builderFile = join(sourceRoot ?? ".", BUILDERS_FOLDER, builder ?? "");
    const files = [input && fileFor(input, path), builder && existsSync(builderFile) && builderFile];
    return files.map((file) => (file ? fromRoot(file) : undefined)).find(Boolean);
  }

  return (finding) => {
    const input = inputOf(finding);
    const [inside, outside]: [Location[], Location[]] = [[], []];
    for (const location of finding.locations) {
      const hostPath = hostPathOf(location, input);
      const file = hostPath === undefined ? undefined : fromRoot(hostPath);
      if (file === undefined) outside.push(location);
      else inside.push({ ...location, file });
    }
    return { inside, outside, subject: inside.length > 0 ? undefined : subjectOf(finding, input) };
  };
}

/** Returns a location as a line of text, for when it cannot be annotated. */
export function locationRemark({ label, file, line }: Location): string {
  return `${label || "see"}: ${file}:${line}`;
}
