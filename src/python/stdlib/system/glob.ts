// Models `glob` and `fnmatch`.
import { guardOf, Native, type Call } from "../../eval/api.js";
import { Str, str } from "../../values/str.js";
import { list, Maybe, withGuard, unknownItems, valueOf, type Item } from "../../values/values.js";
import { absolute, cwd, joinPaths, pathArgument } from "./os-path.js";

export function hasWildcard(pattern: string): boolean {
  return /[*?[]/.test(pattern);
}

function matchesOne(token: string, letter: string): boolean {
  if (token.length < 3) return token === "?" || token === letter;
  const negated = token[1] === "!";
  const ranges = token.slice(negated ? 2 : 1, -1).matchAll(/([^])(?:-([^]))?/g);
  return negated !== [...ranges].some(([, low = "", high = low]) => low <= letter && letter <= high);
}

/** Matches text against a glob. It backtracks only to the last `*`, so no pattern takes more than quadratic time. */
export function matchesGlob(pattern: string, text: string): boolean {
  const tokens = pattern.match(/\[!?[^][^\]]{0,200}\]|[^]/g) ?? [];
  let [next, star, resume] = [0, -1, 0];
  for (let at = 0; at < text.length;) {
    const token = tokens[next];
    if (token === "*") [star, resume] = [next++, at];
    else if (token !== undefined && matchesOne(token, text.charAt(at))) [next, at] = [next + 1, at + 1];
    else if (star < 0) return false;
    else [next, at] = [star + 1, ++resume];
  }
  return tokens.slice(next).every((token) => token === "*");
}

interface GlobOptions {
  /** True when `**` matches any number of folders. */
  readonly recursive: boolean;
  /** True when a wildcard matches a name that begins with a dot. */
  readonly hidden: boolean;
  readonly from: Str;
}

/** Returns the paths that match a pattern. They are relative when the pattern is relative. */
export function glob(call: Call, pattern: Str, options: GlobOptions): Item[] {
  if (pattern.cause) return [unknownItems(pattern.cause)];
  const { system } = call.m;
  const test = (path: Str, kind: "isdir" | "islink" | "lexists") =>
    system.test(call, absolute(call, path, options.from), kind);

  function expand(path: Str, names: readonly string[]): Item[] {
    call.m.countSteps(1);
    const [name, ...rest] = names;
    if (name === undefined) {
      const there = path.text !== "" && test(path, path.text.endsWith("/") ? "isdir" : "lexists");
      return there === false ? [] : [there === true ? path : new Maybe(path, there)];
    }
    const inside = (inner: string) => joinPaths(call, [path, str(inner, pattern.at)]);
    if (!hasWildcard(name)) return expand(inside(name), rest);
    if (test(path, "isdir") === false) return [];
    const deep = name === "**" && options.recursive;
    const found = system.list(call, absolute(call, path, options.from)).flatMap((item) => {
      const entry = valueOf(item);
      if (!(entry instanceof Str)) return [item];
      call.m.countTextSteps(name.length * entry.text.length);
      if (
        !matchesGlob(name, entry.text) ||
        (entry.text.startsWith(".") && !name.startsWith(".") && !options.hidden)
      )
        return [];
      const inner = inside(entry.text);
      const descends = deep && (!options.hidden || test(inner, "islink") === false);
      const below = descends ? expand(inner, names) : [];
      return [...(deep && rest.length > 0 ? [] : expand(inner, rest)), ...below].map((it) =>
        withGuard(it, guardOf(item)),
      );
    });
    return deep && rest.length > 0 ? [...expand(path, rest), ...found] : found;
  }
  return expand(str(pattern.text.startsWith("/") ? "/" : ""), pattern.text.split("/"));
}

export function globModule(): Native {
  const find = (call: Call) => {
    const from = call.optional(-1, "root_dir") === undefined ? cwd(call) : pathArgument(call, -1, "root_dir");
    return list(
      glob(call, call.str(0, "pathname"), {
        recursive: call.flag(-1, "recursive"),
        hidden: call.flag(-1, "include_hidden"),
        from,
      }),
    );
  };
  const escape = (call: Call) => call.str(0).derive(call.str(0).text.replace(/[*?[]/g, "[$&]"));
  return new Native("glob", { glob: find, iglob: find, escape }, { harmless: true });
}

export function fnmatchModule(): Native {
  const matches = (call: Call, name: string) => {
    call.m.countTextSteps(name.length * call.text(1).length);
    return matchesGlob(call.text(1), name);
  };
  const members: Native["members"] = {
    fnmatch: (call) => matches(call, call.text(0)),
    fnmatchcase: (call) => matches(call, call.text(0)),
    filter: (call) => list(call.items(0).filter((item) => matches(call, call.asText(valueOf(item))))),
  };
  return new Native("fnmatch", members, { harmless: true });
}
