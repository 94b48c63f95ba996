// Models `pathlib`.
import { Builtin, guardOf, Native, type Call } from "../../eval/api.js";
import { concat, Str, str } from "../../values/str.js";
import { list, ownEntry, tuple, withGuard, valueOf, type Item, type Value } from "../../values/values.js";
import { makeFolder, requirePath, requireAbsent, unlink } from "./file-operations.js";
import { encodingOf, openPath, writeText } from "./files.js";
import { glob, matchesGlob } from "./glob.js";
import { absolute, basename, cwd, dirname, joinPaths, testPath } from "./os-path.js";
import { statOf } from "./stat.js";

type Member = (call: Call, path: Str) => Value;

/** Returns the root of a path. POSIX treats exactly two leading slashes as a root of their own. */
function rootOf(path: string): string {
  return /^\/\/(?!\/)|^\/?/.exec(path)?.[0] ?? "";
}

export function newPath(given: Str): Native {
  const names = given.text.split("/").filter((name) => name !== "" && name !== ".");
  const path = given.derive(rootOf(given.text) + names.join("/") || ".");
  const attribute = (name: string, call: Call) => {
    const method = ownEntry(METHODS, name);
    return method ? new Builtin(name, (it) => method(it, path)) : ownEntry(PROPERTIES, name)?.(call, path);
  };
  return new Native("Path", {}, { path, attribute, harmless: true });
}

export function joinedPath(call: Call): Native {
  return newPath(
    joinPaths(
      call,
      call.args.map((value) => call.asStr(value)),
    ),
  );
}

function nameOf(path: Str): Str {
  return path.text === "." ? str("") : basename(path);
}

function stemLength(call: Call, path: Str): number {
  const name = nameOf(path);
  if (name.cause && !name.knownEnd.includes(".")) throw call.unmodelled(name);
  const dot = name.text.lastIndexOf(".");
  return dot > 0 && dot < name.text.length - 1 ? dot : name.text.length;
}

function sibling(call: Call, path: Str, ...name: Str[]): Native {
  return newPath(joinPaths(call, [dirname(path), concat(name)]));
}

function below(call: Call, path: Str, items: readonly Item[]): Value {
  return list(items.map((item) => withGuard(joinedPath(call.with([path, valueOf(item)])), guardOf(item))));
}

function search(call: Call, path: Str, pattern: Str): Value {
  return below(
    call,
    path,
    glob(call, pattern, { recursive: true, hidden: true, from: absolute(call, path) }),
  );
}

/** Returns the path relative to the call's argument, or undefined when it is not below that argument. */
function relativeTo(call: Call, path: Str): Str | undefined {
  const base = call.asText(joinedPath(call));
  if (base === path.text || base === ".") return path.slice(base === "." ? 0 : base.length);
  const prefix = base === "/" ? base : `${base}/`;
  if (!path.text.startsWith(prefix)) call.asText(path);
  return path.text.startsWith(prefix) ? path.slice(prefix.length) : undefined;
}

function write(call: Call, path: Str, isBytes: boolean): Value {
  const file = absolute(call, path);
  call.m.system.create(call, file, { append: false, encoding: encodingOf(call, 1) });
  writeText(call, file, call.value(0, "data"), isBytes);
  return call.unknown();
}

function move(call: Call, path: Str): Value {
  call.m.system.move(
    call,
    requirePath(call, absolute(call, path), "lexists"),
    absolute(call, call.str(0, "target")),
  );
  return newPath(call.str(0, "target"));
}

const PROPERTIES: Readonly<Record<string, Member>> = {
  name: (_, path) => nameOf(path),
  stem: (call, path) => nameOf(path).slice(0, stemLength(call, path)),
  suffix: (call, path) => nameOf(path).slice(stemLength(call, path)),
  suffixes: (call, path) => {
    const name = call.asText(nameOf(path));
    const parts = name.endsWith(".") ? [] : name.replace(/^\.+/, "").split(".").slice(1);
    return list(parts.map((part) => str(`.${part}`, path.at)));
  },
  parent: (_, path) => newPath(dirname(path)),
  parents: (call, path) => {
    const parents: Value[] = [];
    call.m.countTextSteps(call.asText(path).length * path.text.split("/").length);
    for (let folder = path; !["", ".", "/", "//"].includes(folder.text);)
      parents.push(newPath((folder = dirname(folder))));
    return tuple(parents);
  },
  parts: (call, path) => {
    const names = call
      .asText(path)
      .split("/")
      .map((name, index) => (index === 0 && name === "" ? rootOf(path.text) : name));
    return tuple(names.filter((name) => name !== "" && name !== ".").map((name) => str(name, path.at)));
  },
};

const METHODS: Readonly<Record<string, Member>> = {
  as_posix: (_, path) => path,
  __fspath__: (_, path) => path,
  joinpath: (call, path) => joinedPath(call.with([path, ...call.args])),
  absolute: (call, path) => newPath(joinPaths(call, [cwd(call), path])),
  resolve: (call, path) => newPath(call.m.system.realPath(call, absolute(call, path))),
  expanduser: (call, path) => (path.text.startsWith("~") ? call.unknown() : newPath(path)),
  is_absolute: (call, path) => (path.knownStart === "" ? call.unknown(path) : path.text.startsWith("/")),
  with_name: (call, path) => sibling(call, path, call.str(0)),
  with_stem: (call, path) => sibling(call, path, call.str(0), nameOf(path).slice(stemLength(call, path))),
  with_suffix: (call, path) =>
    sibling(call, path, nameOf(path).slice(0, stemLength(call, path)), call.str(0)),
  is_relative_to: (call, path) => relativeTo(call, path) !== undefined,
  relative_to: (call, path) => {
    const rest = relativeTo(call, path);
    if (!rest) throw call.error("ValueError", `${path.text} is not below ${call.text(0)}`);
    return newPath(rest);
  },
  match: (call, path) => {
    const [patterns, names] = [call.text(0).split("/"), call.asText(path).split("/")];
    if (patterns[0] === "" || patterns.includes("**")) return call.unknown();
    const last = names.slice(-patterns.length);
    return (
      last.length === patterns.length && patterns.every((it, index) => matchesGlob(it, last[index] ?? ""))
    );
  },
  exists: (call, path) => testPath(call, path, "exists"),
  is_file: (call, path) => testPath(call, path, "isfile"),
  is_dir: (call, path) => testPath(call, path, "isdir"),
  is_symlink: (call, path) => testPath(call, path, "islink"),
  iterdir: (call, path) =>
    below(call, path, call.m.system.list(call, requirePath(call, absolute(call, path)))),
  glob: (call, path) => search(call, path, call.str(0, "pattern")),
  rglob: (call, path) => search(call, path, concat([str("**/"), call.str(0, "pattern")])),
  mkdir: (call, path) => makeFolder(call, absolute(call, path), call.flag(2, "exist_ok")),
  rmdir: (call, path) => (call.m.system.remove(call, absolute(call, path)), null),
  unlink: (call, path) =>
    call.flag(0, "missing_ok") && testPath(call, path, "lexists") === false
      ? null
      : unlink(call, absolute(call, path)),
  touch: (call, path) => (
    call.m.system.create(call, absolute(call, path), { append: true, encoding: "utf-8" }),
    null
  ),
  symlink_to: (call, path) => (
    call.m.system.link(call, call.str(0, "target"), requireAbsent(call, absolute(call, path))),
    null
  ),
  hardlink_to: (call, path) => (
    call.m.system.copy(call, requirePath(call, absolute(call, call.str(0))), absolute(call, path), {
      keepLinks: false,
    }),
    null
  ),
  readlink: (call, path) => newPath(call.m.system.readLink(call, absolute(call, path))),
  rename: move,
  replace: move,
  open: (call, path) => openPath(call, absolute(call, path), 0, 2),
  read_text: (call, path) => call.m.system.read(call, requirePath(call, absolute(call, path)), false),
  read_bytes: (call, path) => call.m.system.read(call, requirePath(call, absolute(call, path)), true),
  write_text: (call, path) => write(call, path, false),
  write_bytes: (call, path) => write(call, path, true),
  stat: (call, path) => statOf(call, absolute(call, path), true),
  lstat: (call, path) => statOf(call, absolute(call, path), false),
};

export function pathlibModule(): Native {
  const type = new Builtin("Path", joinedPath, {
    cwd: new Builtin("cwd", (call) => newPath(cwd(call))),
    home: new Builtin("home", (call) => call.unknown()),
  });
  return new Native(
    "pathlib",
    { Path: type, PosixPath: type, PurePath: type, PurePosixPath: type },
    { harmless: true },
  );
}
