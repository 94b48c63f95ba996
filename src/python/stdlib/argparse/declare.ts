// Models the part of `argparse` that builds parsers and declares their arguments.
import type { Unknown } from "../../../model/source.js";
import { Builtin, harmlessNative, isConstant, Native, Unmodelled, type Call } from "../../eval/api.js";
import { exceptionClass } from "../../values/exceptions.js";
import { Str, str } from "../../values/str.js";
import {
  Class,
  Instance,
  list,
  Names,
  Seq,
  tuple,
  UnknownValue,
  type Item,
  type Value,
} from "../../values/values.js";
import { exit } from "../system/sys.js";
import { parseArguments } from "./parse.js";
import { refuse, SUPPRESS, type Argument, type Parser } from "./parser.js";

const NAMESPACE = new Class("Namespace");
const BOOLEAN_OPTIONAL = str("boolean_optional");
const TAKES_NOTHING = /^(store_(true|false|const)|append_const|count|help|version|boolean_optional)$/;
const TAKES_VALUES = /^(store|append|extend)$/;

/** The settings of one call of `add_argument` that do not depend on the parser. */
interface Declaration extends Omit<Argument, "fallback" | "group"> {
  readonly fallback: Value | undefined;
  readonly implied: Value;
}

/** Caches declarations by the call's argument array, which is the same in every run of a call with only literals. */
const declarations = new WeakMap<Call["args"], Declaration>();

function declare(call: Call, parser: Parser, group: Argument["group"]): void {
  const { m } = call;
  let declared = declarations.get(call.args);
  if (!declared) {
    declared = readDeclaration(call);
    if (isConstant(call)) declarations.set(call.args, declared);
  }
  const { flags, dest, action, nargs, constant, type, choices } = declared;
  const fallback =
    declared.fallback === undefined ? (parser.defaults.get(dest) ?? declared.implied) : declared.fallback;
  // A parser is not restored between branches, so an argument that one branch declares exists on both. Such an
  // argument is therefore never treated as required.
  const required = declared.required && m.heap.facts.size <= parser.factsAtStart;
  add(parser, { flags, dest, action, nargs, constant, fallback, type, choices, required, group });
}

function readDeclaration(call: Call): Declaration {
  const { keywords } = call;
  const names = call.args.map((name) => call.asText(name));
  const flags = names[0]?.startsWith("-") ? names : [];
  const given = keywords.get("action") ?? null;
  const action = given === null ? "store" : call.asText(given);
  const takesNothing = TAKES_NOTHING.test(action);
  if (!takesNothing && !TAKES_VALUES.test(action)) throw call.unmodelled();
  const main = flags.find((flag) => flag.startsWith("--")) ?? flags[0];
  const nargs = keywords.get("nargs") ?? null;
  const dest = call.optional(-1, "dest")
    ? call.text(-1, "dest")
    : (main?.replace(/^-+/, "").replaceAll("-", "_") ?? names[0] ?? "");
  const implied = action === "store_true" ? false : action === "store_false" ? true : null;
  return {
    flags,
    dest,
    action,
    nargs: takesNothing ? 0 : nargs === null || typeof nargs === "number" ? nargs : call.asText(nargs),
    constant: implied === null ? (keywords.get("const") ?? null) : !implied,
    fallback: keywords.get("default"),
    implied,
    type: keywords.get("type") ?? null,
    choices: keywords.get("choices") ?? null,
    required: call.flag(-1, "required"),
  };
}

function add(parser: Parser, argument: Argument): void {
  parser.all.push(argument);
  for (let i = 0, flag; (flag = argument.flags[i]) !== undefined; i++) {
    parser.byFlag.set(flag, argument);
    if (argument.action === BOOLEAN_OPTIONAL.text && flag.startsWith("--"))
      parser.byFlag.set(`--no-${flag.slice(2)}`, argument);
  }
}

/** Returns the methods that a parser and its argument groups have in common. */
function container(parser: Parser, group?: Argument["group"]): Native["members"] {
  return {
    add_argument: new Builtin("add_argument", (call) => {
      try {
        declare(call, parser, group);
      } catch (error) {
        if (!(error instanceof Unmodelled)) throw error;
        parser.unmodelled ??= error.cause;
      }
      return null;
    }),
    add_argument_group: () => harmlessNative("argparse group", container(parser)),
    add_mutually_exclusive_group: (call) =>
      harmlessNative("argparse group", container(parser, { required: call.flag(0, "required") })),
    set_defaults: ({ keywords }) => {
      for (const [dest, value] of keywords) parser.defaults.set(dest, value);
      for (const argument of parser.all)
        if (keywords.has(argument.dest)) argument.fallback = keywords.get(argument.dest) ?? null;
      return null;
    },
  };
}

function unknownNamespace(cause: Unknown): Instance {
  const namespace = new Instance(NAMESPACE);
  namespace.names.incomplete = cause;
  return namespace;
}

function parse(call: Call, parser: Parser, allowExtras: boolean): Value {
  const given = call.optional(0, "args");
  const argv = call.m.modules.get("sys");
  const own = argv instanceof Native ? argv.members["argv"] : undefined;
  const words: Item[] =
    given === undefined ? (own instanceof Seq ? own.data : call.m.argv).slice(1) : call.items(0, "args");
  const namespace = call.optional(1, "namespace") ?? new Instance(NAMESPACE);
  try {
    if (parser.unmodelled) throw new Unmodelled(parser.unmodelled);
    if (!(namespace instanceof Instance)) throw call.unmodelled(namespace);
    const extras = parseArguments(
      call,
      parser,
      call.certain(words).map((word) => call.asStr(word)),
      namespace.names,
    );
    if (allowExtras) return tuple([namespace, list(extras)]);
    if (extras.length > 0)
      refuse(call, `unrecognized arguments: ${extras.map(({ text }) => text).join(" ")}`, extras[0]);
    return namespace;
  } catch (error) {
    if (!(error instanceof Unmodelled)) throw error;
    return allowExtras
      ? tuple([unknownNamespace(error.cause), new UnknownValue(error.cause)])
      : unknownNamespace(error.cause);
  }
}

const parsers = new WeakMap<Native, Parser>();

function newParser(call: Call, name?: string): Native {
  const parser: Parser = {
    all: [],
    byFlag: new Map(),
    defaults: new Map(),
    commands: new Map(),
    factsAtStart: call.m.heap.facts.size,
    abbreviates: call.flag(-1, "allow_abbrev", true),
  };
  if (
    ["prefix_chars", "fromfile_prefix_chars", "argument_default", "exit_on_error"].some((it) =>
      call.keywords.has(it),
    )
  )
    parser.unmodelled = call.cause();
  const members = container(parser);
  if (call.flag(-1, "add_help", true))
    declare(
      call.with(
        [str("-h"), str("--help")],
        new Map([
          ["action", str("help")],
          ["default", SUPPRESS],
        ]),
      ),
      parser,
      undefined,
    );
  for (const parent of call.optional(-1, "parents") ? call.certain(call.items(-1, "parents")) : []) {
    const inherited = parent instanceof Native ? parsers.get(parent) : undefined;
    parser.unmodelled ??= inherited ? inherited.unmodelled : call.cause(parent);
    for (const argument of inherited?.all ?? []) add(parser, argument);
    for (const [dest, value] of inherited?.defaults ?? []) parser.defaults.set(dest, value);
  }
  const native = harmlessNative("argparse.ArgumentParser", {
    ...members,
    prog: str(name ?? ""),
    parse_args: (it) => parse(it, parser, false),
    parse_intermixed_args: (it) => parse(it, parser, false),
    parse_known_args: (it) => parse(it, parser, true),
    add_subparsers: (it) => subparsers(it, parser),
    error: (it) => exit(it.with([it.str(0, "message")])),
    exit: (it) => exit(it.with([it.given(0, "status") ?? 0])),
  });
  parsers.set(native, parser);
  return native;
}

function subparsers(call: Call, parser: Parser): Native {
  const dest = call.optional(-1, "dest") ? call.text(-1, "dest") : "";
  const required = call.flag(-1, "required");
  add(parser, {
    flags: [],
    dest,
    action: "command",
    nargs: "A...",
    constant: null,
    fallback: dest ? null : SUPPRESS,
    type: null,
    choices: null,
    required,
    group: undefined,
  });
  return harmlessNative("argparse subparsers", {
    add_parser: (it) => {
      const native = newParser(it, it.text(0, "name"));
      const aliases = it.optional(-1, "aliases") ? it.certain(it.items(-1, "aliases")) : [];
      const inner = parsers.get(native);
      for (const name of [it.value(0, "name"), ...aliases])
        if (inner && name instanceof Str) parser.commands.set(name.text, inner);
      return native;
    },
  });
}

export function argparseModule(): Native {
  return harmlessNative("argparse", {
    ArgumentParser: (call) => newParser(call),
    Namespace: new Builtin("Namespace", (call) => new Instance(NAMESPACE, new Names(new Map(call.keywords)))),
    ArgumentTypeError: exceptionClass("ValueError"),
    BooleanOptionalAction: BOOLEAN_OPTIONAL,
    SUPPRESS,
    REMAINDER: str("..."),
    OPTIONAL: str("?"),
    ZERO_OR_MORE: str("*"),
    ONE_OR_MORE: str("+"),
  });
}
