// The modules of the standard library, by name.
import type { Call } from "../call.js";
import { invoke } from "../functions.js";
import { guardOf, itemsOf, originOf } from "../items.js";
import { Raised } from "../machine.js";
import {
  Builtin,
  Class,
  Dict,
  Instance,
  Names,
  Native,
  own,
  Seq,
  tuple,
  under,
  valueOf,
  type Enter,
  type Value,
} from "../values.js";
import { argparseModule } from "./argparse.js";
import { builtin, withRole } from "./builtins.js";
import { copyOf, updateDict } from "./collections.js";
import { open } from "./files.js";
import { fnmatchModule, globModule } from "./glob.js";
import { jsonModule } from "./json.js";
import { cwd, osPathModule, pathArgument } from "./os-path.js";
import { changeFolder, osModule } from "./os.js";
import { pathlibModule } from "./pathlib.js";
import { reModule } from "./re.js";
import { shutilModule, tempfileModule } from "./shutil.js";
import { shlexModule, subprocessModule } from "./subprocess.js";
import { inert, platformModule, sysModule } from "./sys.js";
import { zipfileModule } from "./zipfile.js";

/** What these give is unknown, but they change no file and no list. */
const HARMLESS =
  /^(abc|base64|binascii|ctypes|datetime|difflib|filecmp|getpass|hashlib|inspect|locale|logging|math|operator|plistlib|pprint|signal|string|struct|time|traceback|uuid|warnings)$/;

const itself = (call: Call) => call.value(0);

/** A decorator that may be given options first. */
function decorator(apply: (call: Call) => Value): (call: Call) => Value {
  return (call) =>
    typeof call.given(0) === "object" && call.given(0) !== null
      ? apply(call)
      : new Builtin("decorator", apply);
}

function newDict(call: Call, factory: Value): Dict {
  const dict = new Dict("dict");
  dict.factory = factory;
  updateDict(call, dict);
  return dict;
}

function namedTuple(call: Call): Class {
  const type = new Class(call.text(0), [new Class("tuple")]);
  const names =
    call.value(1) instanceof Seq
      ? call.certain(call.items(1)).map((it) => call.asText(it))
      : call.text(1).split(/[\s,]+/);
  if (call.keywords.size > 0) throw call.unmodelled();
  type.fields = names.filter(Boolean);
  return type;
}

function dataclass(call: Call): Value {
  const type = call.value(0);
  if (type instanceof Class) type.fields = [...new Set([...(type.fields ?? []), ...type.annotated])];
  return type;
}

function field(call: Call): Native {
  const factory = call.optional(-1, "default_factory");
  return new Native("field", {
    make: new Builtin("make", (it) => (factory ? invoke(it, factory) : call.value(-1, "default"))),
  });
}

function chain(call: Call, sources: readonly Value[]): Seq {
  return new Seq(
    "iterator",
    sources.flatMap((source) => itemsOf(call, source)),
    originOf(sources[0]),
  );
}

function product(call: Call): Seq {
  if (call.keywords.size > 0) throw call.unmodelled();
  let rows: Value[][] = [[]];
  for (const source of call.args) {
    const values = call.certain(itemsOf(call, source));
    call.m.charge(rows.length * values.length * call.args.length);
    rows = rows.flatMap((row) => values.map((value) => [...row, value]));
  }
  return new Seq(
    "iterator",
    rows.map((row) => tuple(row)),
  );
}

function copy(call: Call, value: Value, deep: boolean): Value {
  const inner = (it: Value) => (deep ? copy(call, it, true) : it);
  if (value instanceof Seq)
    return new Seq(
      value.type,
      itemsOf(call, value).map((item) => under(inner(valueOf(item)), guardOf(item))),
      value.at,
    );
  if (value instanceof Instance)
    return new Instance(
      value.type,
      new Names(new Map(Array.from(value.names.data, ([name, it]) => [name, inner(it)]))),
    );
  if (!(value instanceof Dict)) return value;
  const dict = copyOf(call, value);
  for (const [hash, slot] of dict.data) dict.data.set(hash, { ...slot, value: inner(slot.value) });
  return dict;
}

function dedent(call: Call): Value {
  const lines = call
    .text(0, "text")
    .split("\n")
    .map((line) => (/^[ \t]*$/.test(line) ? "" : line));
  let margin: string | undefined;
  for (const line of lines.filter(Boolean)) {
    margin ??= /^[ \t]*/.exec(line)?.[0] ?? "";
    while (!line.startsWith(margin)) margin = margin.slice(0, -1);
  }
  call.m.chargeText(call.text(0, "text").length);
  return call.str(0, "text").derive(lines.map((line) => line.slice(margin?.length)).join("\n"));
}

function manager(enter: Enter): Native {
  return new Native("context manager", {}, { enter });
}

function contextlibModule(): Native {
  return new Native("contextlib", {
    contextmanager: withRole("contextmanager"),
    closing: itself,
    nullcontext: (call) => manager((body) => body(call.given(0) ?? null)),
    suppress: (call) =>
      manager((body) => {
        const outcome = call.m.attempt(() => body(null));
        const isSuppressed =
          outcome instanceof Raised &&
          call.args.some((type) => type instanceof Class && outcome.exception.type.extends(type));
        return isSuppressed ? undefined : outcome;
      }),
    chdir: (call) =>
      manager((body) => {
        const before = cwd(call);
        changeFolder(call, pathArgument(call, 0));
        const outcome = call.m.attempt(() => body(null));
        changeFolder(call, before);
        return outcome;
      }),
  });
}

function functoolsModule(): Native {
  return new Native("functools", {
    cache: itself,
    lru_cache: decorator(itself),
    cached_property: withRole("property"),
    wraps: () => new Builtin("wraps", itself),
    partial: (outer) =>
      new Builtin("partial", (call) =>
        invoke(
          call.with([...outer.args.slice(1), ...call.args], new Map([...outer.keywords, ...call.keywords])),
          outer.value(0),
        ),
      ),
    reduce: (call) => {
      const [start, ...values] = [...call.args.slice(2), ...call.certain(call.items(1))];
      return values.reduce((total, value) => invoke(call.with([total, value]), call.value(0)), start ?? null);
    },
  });
}

/** The work that is handed to a pool is done at once, in order. */
function poolOf(): Native {
  const map = (call: Call) => invoke(call.with(call.args), builtin("map", call.at) ?? null);
  const submit = (call: Call) => {
    const result = invoke(call.with(call.args.slice(1), call.keywords), call.value(0));
    return inert("Future", { result: () => result });
  };
  return new Native("pool", { map, submit, shutdown: () => null, close: () => null, join: () => null });
}

const futuresModule = () =>
  inert("concurrent.futures", {
    ThreadPoolExecutor: poolOf,
    ProcessPoolExecutor: poolOf,
    as_completed: itself,
  });

const MODULES: Readonly<Record<string, (call: Call) => Value>> = {
  argparse: () => argparseModule(),
  codecs: () =>
    inert("codecs", {
      open: (call) =>
        open(
          call.with(call.args.slice(0, 2), new Map([["encoding", call.given(2) ?? null], ...call.keywords])),
        ),
    }),
  collections: () =>
    inert("collections", {
      OrderedDict: (call) => newDict(call, null),
      defaultdict: (call) => newDict(call.with(call.args.slice(1), call.keywords), call.given(0) ?? null),
      namedtuple: namedTuple,
    }),
  concurrent: () => inert("concurrent", { futures: futuresModule() }),
  "concurrent.futures": futuresModule,
  contextlib: contextlibModule,
  copy: () =>
    inert("copy", {
      copy: (call) => copy(call, call.value(0), false),
      deepcopy: (call) => copy(call, call.value(0), true),
    }),
  dataclasses: () => inert("dataclasses", { dataclass: decorator(dataclass), field }),
  enum: () => inert("enum", { Enum: new Class("Enum") }),
  errno: () => inert("errno", { ENOENT: 2, EEXIST: 17 }),
  fnmatch: () => fnmatchModule(),
  functools: functoolsModule,
  glob: () => globModule(),
  io: () => new Native("io", { open: (call) => open(call) }),
  itertools: () =>
    inert("itertools", {
      chain: new Builtin("chain", (call) => chain(call, call.args), {
        from_iterable: new Builtin("from_iterable", (call) => chain(call, call.certain(call.items(0)))),
      }),
      product,
    }),
  json: () => jsonModule(),
  multiprocessing: () => new Native("multiprocessing", { cpu_count: (call) => call.unknown(), Pool: poolOf }),
  os: () => osModule(),
  "os.path": () => osPathModule(),
  pathlib: () => pathlibModule(),
  platform: (call) => platformModule(call),
  posixpath: () => osPathModule(),
  re: () => reModule(),
  shlex: () => shlexModule(),
  shutil: () => shutilModule(),
  stat: () =>
    inert("stat", {
      S_IFLNK: 0o120000,
      S_IFREG: 0o100000,
      S_IFDIR: 0o40000,
      S_IRWXU: 0o700,
      S_IRWXG: 0o70,
      S_IRWXO: 0o7,
    }),
  subprocess: () => subprocessModule(),
  sys: (call) => sysModule(call),
  tempfile: () => tempfileModule(),
  textwrap: () => inert("textwrap", { dedent }),
  types: () =>
    inert("types", {
      SimpleNamespace: (call) =>
        new Instance(new Class("SimpleNamespace"), new Names(new Map(call.keywords))),
    }),
  typing: () =>
    inert("typing", { TYPE_CHECKING: false, NamedTuple: new Class("tuple"), cast: (call) => call.value(1) }),
  zipfile: () => zipfileModule(),
};

/** All but two modules hold nothing of a run. */
const shared = new Map<string, Value>();

/** Undefined for a module that is not modelled. */
export function standardModule(call: Call, name: string): Value | undefined {
  const module =
    shared.get(name) ?? own(MODULES, name)?.(call) ?? (HARMLESS.test(name) ? inert(name) : undefined);
  if (module && name !== "sys" && name !== "platform") shared.set(name, module);
  return module;
}
