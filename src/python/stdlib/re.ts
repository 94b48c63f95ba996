// Models `re`, for patterns that mean the same in JavaScript and that cannot take long to match.
import { dictOf, harmlessNative, invoke, boundedConcat, Native, type Call } from "../eval/api.js";
import { Str, str } from "../values/str.js";
import { list, tuple, type Value } from "../values/values.js";

const FLAGS = [
  [2, "i"],
  [8, "m"],
  [16, "s"],
] as const;
const KNOWN_FLAGS = 2 | 8 | 16;
/** The most steps that matching may take in the worst case. */
const MAX_MATCH_WORK = 1e9;

type Method = (call: Call, pattern: string, flags: number) => Value;

function compile(
  call: Call,
  pattern: string,
  flags: number,
  subject: string,
  wrap = (source: string) => source,
  mode = "g",
): RegExp {
  const shape = pattern
    .replace(/\\[^]|\[\^?\]?(\\[^]|[^\]\\])*\]/g, "x")
    .replace(/\(\?(P<\w+>|<?[=!]|:)/g, "(");
  const repeats = shape.match(/[*+{]/g)?.length ?? 0;
  const choices = shape.match(/\||(?<![*+}])\?/g)?.length ?? 0;
  const work = (subject.length + 1) ** (repeats + 1) * 2 ** choices;
  // A repeated group may take exponential time.
  const isRisky = /\)[*+{]/.test(shape) || work > MAX_MATCH_WORK;
  const differs =
    /\(\?[^:=!<P]|\(\?P=|\{,|\[\^?\]/.test(pattern) ||
    (flags & ~KNOWN_FLAGS) !== 0 ||
    /[^\n -~\t]/.test(subject);
  if (isRisky || differs) throw call.unmodelled();
  call.m.countSteps(10 + Math.floor(work / 50_000));
  const ends = new Map([
    ["\\A", "(?<![^])"],
    ["\\Z", "(?![^])"],
    ["(?P<", "(?<"],
    ["$", flags & 8 ? "$" : "(?=\\n?$)"],
  ]);
  const source = pattern.replace(
    /\\[^]|\[(\\[^]|[^\]\\])*\]|\(\?P<|\$/g,
    (token) => ends.get(token) ?? token,
  );
  try {
    return new RegExp(
      wrap(source),
      mode + FLAGS.flatMap(([bit, letter]) => (flags & bit ? letter : [])).join(""),
    );
  } catch {
    throw call.unmodelled();
  }
}

function matchObject(subject: Str, match: RegExpExecArray | null): Value {
  if (!match) return null;
  const valueOf = (text: string | undefined) => (text === undefined ? null : subject.derive(text));
  const group = (key: Value, call: Call) =>
    valueOf(key instanceof Str ? match.groups?.[key.text] : match[call.with([key]).int(0)]);
  const whole = (offset: number) => (call: Call) => (call.args.length > 0 ? call.unknown() : offset);
  const members: Native["members"] = {
    group: (call) =>
      call.args.length > 1
        ? tuple(call.args.map((key) => group(key, call)))
        : group(call.given(0) ?? 0, call),
    groups: () => tuple(match.slice(1).map(valueOf)),
    groupdict: (call) =>
      dictOf(
        call,
        Object.entries(match.groups ?? {}).map(([name, text]) => [name, valueOf(text)]),
      ),
    start: whole(match.index),
    end: whole(match.index + match[0].length),
  };
  return new Native("re.Match", members, { index: group, harmless: true });
}

const first =
  (wrap: (source: string) => string, mode: string): Method =>
  (call, pattern, flags) =>
    matchObject(
      call.str(0, "string"),
      compile(call, pattern, flags, call.text(0, "string"), wrap, mode).exec(call.text(0, "string")),
    );

function allMatches(call: Call, pattern: string, flags: number, subject: Str, limit = 0): RegExpExecArray[] {
  const matches = [...subject.text.matchAll(compile(call, pattern, flags, call.asText(subject)))];
  // Python and JavaScript continue differently after an empty match.
  if (matches.some(([text]) => text === "") && !/^[$^]$/.test(pattern)) throw call.unmodelled();
  call.m.countSteps(matches.length * subject.pieces.length);
  return limit > 0 ? matches.slice(0, limit) : matches;
}

/** Returns the text around the matches, with the result of `between` in place of each match. */
function around<T>(
  subject: Str,
  matches: RegExpExecArray[],
  between: (match: RegExpExecArray) => T[],
): (Str | T)[] {
  let from = 0;
  const parts = matches.flatMap((match) => {
    const before = subject.slice(from, match.index);
    from = match.index + match[0].length;
    return [before, ...between(match)];
  });
  return [...parts, subject.slice(from)];
}

function expand(call: Call, template: Str, match: RegExpExecArray): Str {
  const text = call
    .asText(template)
    .replace(/\\(?:(\d\d?)|g<(\w+)>|([^]))/g, (_, digits?: string, name?: string, letter?: string) => {
      const key = digits ?? name;
      if (key !== undefined) return (/^\d+$/.test(key) ? match[Number(key)] : match.groups?.[key]) ?? "";
      if (letter !== "n" && letter !== "\\") throw call.unmodelled();
      return letter === "n" ? "\n" : letter;
    });
  return template.derive(text);
}

/** Each method is paired with the position of `flags` among the arguments that follow the pattern. */
const METHODS: Readonly<Record<string, readonly [Method, number]>> = {
  match: [first((source) => source, "y"), 1],
  fullmatch: [first((source) => `(?:${source})(?![^])`, "y"), 1],
  search: [first((source) => source, ""), 1],
  finditer: [
    (call, pattern, flags) =>
      list(allMatches(call, pattern, flags, call.str(0)).map((it) => matchObject(call.str(0), it))),
    1,
  ],
  findall: [
    (call, pattern, flags) => {
      const found = allMatches(call, pattern, flags, call.str(0)).map((match) =>
        Array.from(match, (text) => str(text ?? "", call.str(0).at)),
      );
      return list(
        found.map((groups) => (groups.length > 2 ? tuple(groups.slice(1)) : (groups.at(-1) ?? null))),
      );
    },
    1,
  ],
  split: [
    (call, pattern, flags) => {
      const matches = allMatches(call, pattern, flags, call.str(0), call.int(1, "maxsplit", 0));
      return list(
        around(call.str(0), matches, (match) =>
          match.slice(1).map((text) => (text === undefined ? null : str(text))),
        ),
      );
    },
    2,
  ],
  sub: [
    (call, pattern, flags) => {
      const [replacement, subject] = [call.value(0, "repl"), call.str(1, "string")];
      const replace = (match: RegExpExecArray) =>
        replacement instanceof Str
          ? expand(call, replacement, match)
          : call.asStr(invoke(call.with([matchObject(subject, match)]), replacement));
      return boundedConcat(
        call,
        around(subject, allMatches(call, pattern, flags, subject, call.int(2, "count", 0)), (match) => [
          replace(match),
        ]),
      );
    },
    3,
  ],
};

export function reModule(): Native {
  const methods = Object.entries(METHODS);
  const functions = methods.map(([name, [method, flagsAt]]) => {
    const run = (call: Call) =>
      method(call.with(call.args.slice(1), call.keywords), call.text(0), call.int(flagsAt + 1, "flags", 0));
    return [name, run] as const;
  });
  return harmlessNative("re", {
    ...Object.fromEntries(functions),
    I: 2,
    IGNORECASE: 2,
    M: 8,
    MULTILINE: 8,
    S: 16,
    DOTALL: 16,
    escape: (call) => call.str(0).derive(call.str(0).text.replace(/[()[\]{}?*+\-|^$\\.&~#\s]/g, "\\$&")),
    compile: (outer) => {
      const [pattern, flags] = [outer.text(0), outer.int(1, "flags", 0)];
      const bound = methods.map(
        ([name, [method, limit]]) =>
          [
            name,
            (call: Call) => (call.args.length > limit ? call.unknown() : method(call, pattern, flags)),
          ] as const,
      );
      return harmlessNative("re.Pattern", { ...Object.fromEntries(bound), pattern: outer.str(0) });
    },
  });
}
