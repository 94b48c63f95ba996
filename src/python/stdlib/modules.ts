// Finds the modules of the standard library by name, and models the smallest of them.
import {
  classOf,
  copyOf,
  getItem,
  guardOf,
  harmlessNative,
  itemsOf,
  boundedConcat,
  Native,
  strOf,
  type Call,
} from "../eval/api.js";
import { str, type Str } from "../values/str.js";
import {
  Class,
  Dict,
  Instance,
  list,
  Names,
  ownEntry,
  Seq,
  withGuard,
  valueOf,
  type Value,
} from "../values/values.js";
import { argparseModule } from "./argparse/declare.js";
import { builtin } from "./builtins.js";
import { asyncioModule, futuresModule, multiprocessingModule, threadingModule } from "./concurrency.js";
import { contextlibModule } from "./contextlib.js";
import { enumModule } from "./enum.js";
import { configparserModule } from "./formats/configparser.js";
import { csvModule } from "./formats/csv.js";
import { jsonModule } from "./formats/json.js";
import { plistlibModule } from "./formats/plistlib.js";
import { functoolsModule, operatorModule } from "./functools.js";
import { itertoolsModule } from "./itertools.js";
import { reModule } from "./re.js";
import { dataclassesModule, namedTuple, namedTupleBase } from "./records.js";
import { ioModule, open } from "./system/files.js";
import { fnmatchModule, globModule } from "./system/glob.js";
import { osPathModule } from "./system/os-path.js";
import { osModule } from "./system/os.js";
import { pathlibModule } from "./system/pathlib.js";
import { compressorModule, shutilModule } from "./system/shutil.js";
import { statModule } from "./system/stat.js";
import { shlexModule, subprocessModule } from "./system/subprocess.js";
import { platformModule, sysModule } from "./system/sys.js";
import { tempfileModule } from "./system/tempfile.js";
import { zipfileModule } from "./system/zipfile.js";
import { structModule } from "./types/bytes.js";
import { countItems, updateDict } from "./types/collections.js";

/** The functions of these modules return unknown values, but change no file and no collection. */
const HARMLESS =
  /^(base64|binascii|ctypes|datetime|difflib|filecmp|getpass|hashlib|inspect|locale|logging|math|pprint|signal|time|traceback|uuid|warnings)$/;

const itself = (call: Call) => call.value(0);

function newDict(call: Call, factory: Value): Dict {
  const dict = new Dict("dict");
  dict.factory = factory;
  updateDict(call, dict);
  return dict;
}

function counter(call: Call): Dict {
  const counts = newDict(call.with([]), builtin("int", call.at) ?? null);
  counts.keepsDefaults = false;
  countItems(call, counts);
  return counts;
}

/** Models `string.Template`. */
function template(outer: Call): Native {
  const substitute = (call: Call) => {
    const values = newDict(call, null);
    const source = outer.str(0);
    const parts: Str[] = [];
    let done = 0;
    for (const { 0: field, 1: bare, 2: braced, index } of outer
      .text(0)
      .matchAll(/\$(?:\$|(\w+)|\{(\w+)\})/g)) {
      const name = bare ?? braced;
      parts.push(source.slice(done, index), name ? strOf(call, getItem(call, values, str(name))) : str("$"));
      done = index + field.length;
    }
    return boundedConcat(call, [...parts, source.slice(done)]);
  };
  return harmlessNative("string.Template", { substitute });
}

function copy(call: Call, value: Value, deep: boolean): Value {
  const inner = (it: Value) => (deep ? copy(call, it, true) : it);
  if (value instanceof Seq)
    return new Seq(
      value.type,
      itemsOf(call, value).map((item) => withGuard(inner(valueOf(item)), guardOf(item))),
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
  call.m.countTextSteps(call.text(0, "text").length);
  return call.str(0, "text").derive(lines.map((line) => line.slice(margin?.length)).join("\n"));
}

const MODULES: Readonly<Record<string, (call: Call) => Value>> = {
  abc: () => harmlessNative("abc", { ABC: new Class("ABC"), abstractmethod: itself }),
  argparse: () => argparseModule(),
  asyncio: () => asyncioModule(),
  bz2: () => compressorModule("bz2", "BZ2File"),
  codecs: () =>
    harmlessNative("codecs", {
      open: (call) =>
        open(
          call.with(call.args.slice(0, 2), new Map([["encoding", call.given(2) ?? null], ...call.keywords])),
        ),
    }),
  collections: () =>
    harmlessNative("collections", {
      OrderedDict: (call) => newDict(call, null),
      defaultdict: (call) => newDict(call.with(call.args.slice(1), call.keywords), call.given(0) ?? null),
      namedtuple: namedTuple,
      Counter: counter,
      deque: (call) =>
        call.optional(1, "maxlen") ? call.unknown() : list(call.args.length > 0 ? call.items(0) : []),
    }),
  "collections.abc": () => harmlessNative("collections.abc"),
  concurrent: () => harmlessNative("concurrent", { futures: futuresModule() }),
  "concurrent.futures": () => futuresModule(),
  configparser: () => configparserModule(),
  contextlib: () => contextlibModule(),
  copy: () =>
    harmlessNative("copy", {
      copy: (call) => copy(call, call.value(0), false),
      deepcopy: (call) => copy(call, call.value(0), true),
    }),
  csv: () => csvModule(),
  dataclasses: () => dataclassesModule(),
  enum: () => enumModule(),
  errno: () => harmlessNative("errno", { ENOENT: 2, EEXIST: 17 }),
  fnmatch: () => fnmatchModule(),
  functools: () => functoolsModule(),
  glob: () => globModule(),
  gzip: () => compressorModule("gzip", "GzipFile"),
  io: () => ioModule(),
  itertools: () => itertoolsModule(),
  json: () => jsonModule(),
  lzma: () => compressorModule("lzma", "LZMAFile"),
  multiprocessing: () => multiprocessingModule(),
  operator: () => operatorModule(),
  os: () => osModule(),
  "os.path": () => osPathModule(),
  pathlib: () => pathlibModule(),
  platform: (call) => platformModule(call),
  plistlib: () => plistlibModule(),
  posixpath: () => osPathModule(),
  re: () => reModule(),
  shlex: () => shlexModule(),
  shutil: () => shutilModule(),
  stat: () => statModule(),
  string: () => harmlessNative("string", { Template: template }),
  struct: () => structModule(),
  subprocess: () => subprocessModule(),
  sys: (call) => sysModule(call),
  tarfile: () => compressorModule("tarfile", "TarFile"),
  tempfile: () => tempfileModule(),
  textwrap: () => harmlessNative("textwrap", { dedent }),
  threading: () => threadingModule(),
  types: () =>
    harmlessNative("types", {
      MappingProxyType: itself,
      SimpleNamespace: (call) =>
        new Instance(new Class("SimpleNamespace"), new Names(new Map(call.keywords))),
    }),
  typing: () =>
    harmlessNative("typing", {
      TYPE_CHECKING: false,
      NamedTuple: namedTupleBase(),
      TypedDict: classOf("TypedDict", [], {
        __new__: (call) => newDict(call.with(call.args.slice(1), call.keywords), null),
      }),
      Generic: new Class("Generic"),
      Protocol: new Class("Protocol"),
      cast: (call) => call.value(1),
      final: itself,
      override: itself,
    }),
  zipfile: () => zipfileModule(),
};

/** Caches modules across runs. Only `sys` and `platform` depend on the run, so they are not cached. */
const shared = new Map<string, Value>();

/** Returns a module of the standard library, or undefined when the module is not modelled. */
export function standardModule(call: Call, name: string): Value | undefined {
  const module =
    shared.get(name) ??
    ownEntry(MODULES, name)?.(call) ??
    (HARMLESS.test(name) ? harmlessNative(name) : undefined);
  if (module && name !== "sys" && name !== "platform") shared.set(name, module);
  return module;
}
