// This file resolves and splits GN paths. `//a/b` is below the GN root, and `/a/b` is a system path. Folders
// have no trailing slash, except for the roots `//` and `/`. A path that starts with a `HOLE` may be
// absolute, so it is left unchanged.
import { HOLE } from "./value.js";

/**
 * The placeholder for the system path of the GN root, which `rebase_path` uses when it is given one argument.
 */
export const SYSTEM_ROOT = "/gn-checkout/src";

const BELOW_ROOT = `${SYSTEM_ROOT}/`;
const NOT_NORMAL = /\\|[^/]\/\/|\/\/\/|\/\.\.?(?:\/|$)|[^/]\/$/;

export function joinPath(dir: string, rest: string): string {
  return dir.endsWith("/") ? dir + rest : `${dir}/${rest}`;
}

export function systemPath(path: string): string {
  if (!path.startsWith("//")) return path;
  return path === "//" ? SYSTEM_ROOT : SYSTEM_ROOT + path.slice(1);
}

function normalize(path: string): string {
  const names: string[] = [];
  const parts = systemPath(path).replaceAll("\\", "/").split("/");
  for (let i = 0, name; (name = parts[i]) !== undefined; i++) {
    if (name === "" || name === ".") continue;
    const last = name === ".." ? names.at(-1) : undefined;
    if (name !== ".." || last === ".." || last?.includes(HOLE)) names.push(name);
    else names.pop();
  }
  return `/${names.join("/")}`;
}

/**
 * Returns the `//` form of a system path, or of a path relative to the `//` folder `dir`. A trailing slash is
 * dropped.
 */
export function sourcePath(path: string, dir: string): string {
  const whole = path[0] === "/" || path[0] === HOLE ? path : joinPath(dir, path);
  if (whole[0] === HOLE) return whole;
  const normal = NOT_NORMAL.test(whole) ? normalize(whole) : whole;
  if (normal[1] === "/") return normal;
  if (normal === SYSTEM_ROOT) return "//";
  return normal.startsWith(BELOW_ROOT) ? `/${normal.slice(SYSTEM_ROOT.length)}` : normal;
}

/**
 * Returns the relative path from the folder `dir` to `path`, or `.` when they are the same. Both must be
 * results of `sourcePath`.
 */
export function relativePath(path: string, dir: string): string {
  if (path.startsWith(HOLE)) return path;
  if (path[dir.length] === "/" && path.startsWith(dir) && dir !== "/") return path.slice(dir.length + 1);
  if (dir.includes(HOLE)) return HOLE;
  const mixed = path.startsWith("//") !== dir.startsWith("//");
  const to = joinPath(mixed ? systemPath(path) : path, "");
  let from = joinPath(mixed ? systemPath(dir) : dir, "");
  let up = "";
  for (; !to.startsWith(from); up += "../") from = from.slice(0, from.lastIndexOf("/", from.length - 2) + 1);
  return (up + to.slice(from.length)).slice(0, -1) || ".";
}

/** Tells whether a path ends in a slash, `.` or `..`. */
export function namesFolder(path: string): boolean {
  return /(?:^|\/)\.{0,2}$/.test(path);
}

/** Returns the index of the last separator. gn treats a backslash as a slash on every system. */
function lastSlash(path: string): number {
  return Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\"));
}

export function dirOf(path: string): string {
  const slash = lastSlash(path);
  // A `HOLE` in the last name may contain slashes.
  if (path.includes(HOLE, slash + 1)) return path.slice(0, Math.max(0, slash)) + HOLE;
  const dir = path.slice(0, slash + 1);
  return dir === "/" || dir === "//" ? dir : dir.slice(0, -1);
}

export function fileOf(path: string): string {
  return path.slice(Math.max(lastSlash(path) + 1, path.lastIndexOf(HOLE)));
}

/** Returns a file's name without its extension, and the extension without its dot. */
export function splitExtension(path: string): [name: string, extension: string] {
  const file = fileOf(path);
  const dot = file.lastIndexOf(".");
  if (dot >= 0) return [file.slice(0, dot), file.slice(dot + 1)];
  return file.startsWith(HOLE) ? [HOLE, HOLE] : [file, ""];
}

/** Returns a folder as gn prints it, so that a slash and a name can be appended. */
export function dirText(dir: string): string {
  return dir === "/" || dir === "//" ? `${dir}.` : dir;
}

/** The values of `root_out_dir` and `root_build_dir`. */
export interface OutDirs {
  readonly rootOutDir: string;
  readonly buildDir: string;
}

/** Returns the folder below a toolchain's `obj` or `gen` that corresponds to the source folder `dir`. */
export function outputDirFor({ rootOutDir, buildDir }: OutDirs, kind: "obj" | "gen", dir: string): string {
  const base = joinPath(rootOutDir, kind);
  if (dir === "//") return base;
  if (`${dir}/`.startsWith(`${buildDir}/`)) return `${base}/BUILD_DIR${dir.slice(buildDir.length)}`;
  if (dir.startsWith("//")) return base + dir.slice(1);
  return dir.startsWith("/") ? `${base}/ABS_PATH${dir === "/" ? "" : dir}` : base + dir;
}
