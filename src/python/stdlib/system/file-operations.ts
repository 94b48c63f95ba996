// Holds the checks and file operations that `os`, `pathlib`, `shutil` and other modules have in common.
import { guardOf, itemsOf, type Call } from "../../eval/api.js";
import { concat, Str, str } from "../../values/str.js";
import { list, not, tuple, withGuard, valueOf, type Item, type Truth } from "../../values/values.js";
import { absolute, joinPaths } from "./os-path.js";

const MAX_WALK_DEPTH = 64;

/** Returns the path. Raises `FileNotFoundError` when the path certainly fails the test. */
export function requirePath(call: Call, path: Str, test: "exists" | "lexists" | "isdir" = "exists"): Str {
  if (call.m.system.test(call, path, test) !== false) return path;
  const error = call.error("FileNotFoundError", `${path.text} is not there`);
  error.missing = path.text;
  throw error;
}

/** Returns the path. Raises `FileExistsError` when something is certainly there. */
export function requireAbsent(call: Call, path: Str): Str {
  const taken = call.m.system.test(call, path, "lexists");
  if (taken === true) throw call.error("FileExistsError", `${path.text} is there already`);
  // The script continues only if the path was absent, so from here on it is known to be absent.
  if (taken !== false && !path.cause) call.m.system.remove(call, path);
  return path;
}

export function makeFolder(call: Call, path: Str, mayExist: boolean): null {
  call.m.system.makeFolder(call, mayExist ? path : requireAbsent(call, path));
  return null;
}

export function unlink(call: Call, path: Str): null {
  const { system } = call.m;
  if (
    system.test(call, requirePath(call, path, "lexists"), "islink") === false &&
    system.test(call, path, "isdir") === true
  ) {
    throw call.error("PermissionError", `${path.text} is a folder`);
  }
  system.remove(call, path);
  return null;
}

const asGuard = (truth: Truth) => (typeof truth === "boolean" ? undefined : truth);

export function* walk(
  call: Call,
  top: Str,
  topDown: boolean,
  followLinks: boolean,
  depth = 0,
): Generator<Item> {
  const { system } = call.m;
  const path = absolute(call, top);
  const isFolder = system.test(call, path, "isdir");
  if (isFolder === false) return;
  if (depth > MAX_WALK_DEPTH) call.m.stop(`the script walks more than ${MAX_WALK_DEPTH} folders deep`);
  const [folders, files] = [list([]), list([])];
  for (const item of system.list(call, path)) {
    const name = valueOf(item);
    const truth = name instanceof Str && system.test(call, joinPaths(call, [path, name]), "isdir");
    if (truth !== false) folders.data.push(withGuard(item, asGuard(truth)));
    if (truth !== true) files.data.push(withGuard(item, asGuard(not(truth))));
  }
  const row = withGuard(tuple([top, folders, files]), asGuard(isFolder));
  if (topDown) yield row;
  for (const item of itemsOf(call, folders)) {
    const inner = joinPaths(call, [top, call.asStr(valueOf(item))]);
    if (inner.cause || (!followLinks && system.test(call, absolute(call, inner), "islink") === true))
      continue;
    for (const below of walk(call, inner, topDown, followLinks, depth + 1))
      yield withGuard(below, guardOf(item));
  }
  if (!topDown) yield row;
}

export function changeFolder(call: Call, path: Str): null {
  call.m.edit(call.m.process).set(".cwd", path);
  return null;
}

/** Returns a new temporary path, made from the call's `prefix`, `suffix` and `dir`. */
export function newTempPath(call: Call): Str {
  const part = (name: string, fallback: string) =>
    call.optional(-1, name) === undefined ? str(fallback) : call.str(-1, name);
  call.m.countSteps(1);
  const name = concat([part("prefix", "tmp"), str(String(call.m.steps)), part("suffix", "")]);
  return absolute(call, name, absolute(call, part("dir", call.m.system.tempFolder)));
}
