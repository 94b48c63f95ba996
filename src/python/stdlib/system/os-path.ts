// Models `os.path` as it is on POSIX systems.
import { posix } from "node:path";
import { boundedConcat, Native, type Call, type PathTest } from "../../eval/api.js";
import { concat, HOLE, Str, str } from "../../values/str.js";
import { fromTruth, tuple, type Value } from "../../values/values.js";

const SLASH = str("/");
/** Matches a path that has an empty component, `.` or `..`. */
const NOT_NORMAL = /\/\.{0,2}(?:\/|$)|^\.{1,2}(?:\/|$)|^$/;

export function cwd({ m }: Call): Str {
  const folder = m.process.data.get(".cwd") ?? null;
  const value = m.narrow(folder);
  return value instanceof Str
    ? value
    : new Str([{ text: HOLE, unknown: { reason: "the working folder is not known", at: m.at } }]);
}

export function joinPaths(call: Call, paths: readonly Str[]): Str {
  let parts: Str[] = [];
  let needsSlash = false;
  for (let i = 0, path; (path = paths[i]); i++) {
    if (path.text.startsWith("/")) parts = [];
    else if (needsSlash) parts.push(SLASH);
    parts.push(path);
    needsSlash = path.text !== "" && !path.text.endsWith("/");
  }
  return boundedConcat(call, parts);
}

export function normalize(path: Str): Str {
  if (!NOT_NORMAL.test(path.text)) return path;
  // The parent of an unknown folder is unknown too, so `..` must not cancel a hole.
  const text = posix
    .normalize(path.text.replaceAll(`${HOLE}/..`, `${HOLE}/${HOLE}`))
    .replace(/(?<=.)\/$/, "");
  return path.derive(/^\/\/(?!\/)/.test(path.text) ? `/${text}` : text);
}

/** Makes a path absolute. A path that begins with a hole may be absolute already, so it is only normalized. */
export function absolute(call: Call, path: Str, from?: Str): Str {
  const first = path.text[0];
  return normalize(first === "/" || first === HOLE ? path : joinPaths(call, [from ?? cwd(call), path]));
}

/** Returns an argument as the absolute path that the methods of `System` take. */
export function pathArgument(call: Call, index: number, name?: string): Str {
  return absolute(call, call.str(index, name));
}

export function dirname(path: Str): Str {
  if (path.cause && !path.knownEnd.includes("/")) return path.slice(0, path.text.lastIndexOf(HOLE) + 1);
  let end = path.text.lastIndexOf("/") + 1;
  const whole = end;
  while (end > 0 && path.text[end - 1] === "/") end--;
  return path.slice(0, end === 0 ? whole : end);
}

export function basename(path: Str): Str {
  return path.slice(path.text.lastIndexOf("/") + 1);
}

export function splitext(call: Call, path: Str): [Str, Str] {
  const name = basename(path).text;
  if (path.cause && !/[./]/.test(path.knownEnd)) throw call.unmodelled(path);
  const dot = name.lastIndexOf(".");
  const at =
    dot > 0 && /[^.]/.test(name.slice(0, dot)) ? path.text.length - name.length + dot : path.text.length;
  return [path.slice(0, at), path.slice(at)];
}

export function relative(call: Call, path: Str, start: Str): Str {
  const [to, from] = [absolute(call, path), absolute(call, start)];
  if (to.text.startsWith(`${from.text}/`) && !from.cause) return to.slice(from.text.length + 1);
  return to.derive(posix.relative(call.asText(from), call.asText(to)) || ".");
}

export function testPath(call: Call, path: Str, test: PathTest): Value {
  return path.text !== "" && fromTruth(call.m.system.test(call, absolute(call, path), test));
}

export function osPathModule(): Native {
  const tests = (["exists", "lexists", "isfile", "isdir", "islink"] as const).map(
    (test) =>
      [
        test,
        (call: Call) => (call.value(0) === null ? call.unknown() : testPath(call, call.str(0), test)),
      ] as const,
  );
  const expand = (mark: string) => (call: Call) =>
    call.str(0).text.includes(mark) ? call.unknown() : call.str(0);
  const members: Native["members"] = {
    ...Object.fromEntries(tests),
    sep: SLASH,
    curdir: str("."),
    pardir: str(".."),
    join: (call) =>
      joinPaths(
        call,
        call.args.map((value) => call.asStr(value)),
      ),
    normpath: (call) => normalize(call.str(0, "path")),
    normcase: (call) => call.str(0),
    abspath: (call) => pathArgument(call, 0, "path"),
    realpath: (call) => call.m.system.realPath(call, pathArgument(call, 0, "path")),
    relpath: (call) =>
      relative(
        call,
        call.str(0, "path"),
        call.optional(1, "start") === undefined ? cwd(call) : call.str(1, "start"),
      ),
    dirname: (call) => dirname(call.str(0)),
    basename: (call) => basename(call.str(0)),
    split: (call) => tuple([dirname(call.str(0)), basename(call.str(0))]),
    splitext: (call) => tuple(splitext(call, call.str(0))),
    splitdrive: (call) => tuple([concat([]), call.str(0)]),
    isabs: (call) =>
      call.str(0).text.startsWith(HOLE) ? call.unknown(call.str(0)) : call.str(0).text.startsWith("/"),
    expanduser: expand("~"),
    expandvars: expand("$"),
  };
  return new Native("os.path", members, { harmless: true });
}
