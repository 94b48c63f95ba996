// This file models Node's built-in modules on top of the models of Python's standard library.
import { getAttribute } from "../../python/eval/attributes.js";
import type { Call } from "../../python/eval/call.js";
import { invoke } from "../../python/eval/calls/invoke.js";
import { harmlessNative, Native } from "../../python/eval/code-values.js";
import { dictOf } from "../../python/eval/operations/dicts.js";
import { standardModule } from "../../python/stdlib/modules.js";
import { makeFolder, requirePath } from "../../python/stdlib/system/file-operations.js";
import { writeText } from "../../python/stdlib/system/files.js";
import {
  absolute,
  basename,
  dirname,
  joinPaths,
  normalize,
  pathArgument,
  relative,
  splitext,
  testPath,
} from "../../python/stdlib/system/os-path.js";
import { runCommand } from "../../python/stdlib/system/subprocess.js";
import { join } from "../../python/stdlib/types/strings.js";
import { concat, Str, str } from "../../python/values/str.js";
import { Dict, list, ownEntry, Seq, type Value } from "../../python/values/values.js";
import { memberOf } from "./members.js";

type Functions = Readonly<Record<string, (call: Call) => Value>>;

export function callPythonLibrary(call: Call, module: string, name: string, args: readonly Value[]): Value {
  return invoke(call.with(args), getAttribute(call, standardModule(call, module) ?? null, name));
}

export function filePath(url: Str): Str {
  return url.text.startsWith("file://") ? url.slice("file://".length) : url;
}

/**
 * Returns the call with only its first `index` arguments, and with the properties of a later options object
 * as keyword arguments.
 */
function withOptions(call: Call, index: number): Call {
  const options = call.args.slice(index).findLast((value) => value instanceof Dict);
  const args = call.args.slice(0, index).map((value) => (value instanceof Str ? filePath(value) : value));
  return call.with(
    args,
    new Map(Array.from(options?.data.values() ?? [], ({ key, value }) => [call.asText(key), value])),
  );
}

function write(given: Call, append: boolean): null {
  const call = withOptions(given, 2);
  const path = pathArgument(call, 0);
  const encoding =
    given.given(2) instanceof Str
      ? given.text(2)
      : call.keywords.has("encoding")
        ? call.text(-1, "encoding")
        : "utf-8";
  const flag = call.keywords.get("flag");
  call.m.system.create(call, path, {
    append: append || (flag instanceof Str && flag.text.startsWith("a")),
    encoding,
  });
  // An unknown value may be a buffer and not a string.
  writeText(call, path, given.value(1), true);
  return null;
}

function stats(given: Call, follow: boolean): Native {
  const call = withOptions(given, 1);
  const path = requirePath(call, pathArgument(call, 0), follow ? "exists" : "lexists");
  const isLink = !follow && testPath(call, path, "islink");
  const test = (kind: "isdir" | "isfile") => (it: Call) => isLink !== true && testPath(it, path, kind);
  return harmlessNative("fs.Stats", {
    isDirectory: test("isdir"),
    isFile: test("isfile"),
    isSymbolicLink: () => isLink,
  });
}

const osAlias = (name: string, count: number) => (call: Call) =>
  callPythonLibrary(call, "os", name, withOptions(call, count).args);

const FILE_FUNCTIONS: Functions = {
  writeFile: (call) => write(call, false),
  appendFile: (call) => write(call, true),
  readFile: (call) => call.m.system.read(call, pathArgument(withOptions(call, 1), 0), call.args.length < 2),
  exists: (call) => testPath(call, filePath(call.str(0)), "exists"),
  access: (call) => (requirePath(call, pathArgument(withOptions(call, 1), 0)), null),
  stat: (call) => stats(call, true),
  lstat: (call) => stats(call, false),
  mkdir: (call) => makeFolder(call, pathArgument(withOptions(call, 1), 0), true),
  mkdtemp: (call) => {
    const path = concat([pathArgument(call, 0), str(String(call.m.steps))]);
    makeFolder(call, path, true);
    return path;
  },
  copyFile: (call) => callPythonLibrary(call, "shutil", "copyfile", withOptions(call, 2).args),
  cp: (given) => {
    const call = withOptions(given, 2);
    const [from, to] = [requirePath(call, pathArgument(call, 0), "lexists"), pathArgument(call, 1)];
    if (call.keywords.has("filter")) call.m.system.markUnknown(call, [to], call.cause());
    else call.m.system.copy(call, from, to, { keepLinks: !call.flag(-1, "dereference") });
    return null;
  },
  rm: (call) => (call.m.system.remove(call, pathArgument(withOptions(call, 1), 0)), null),
  readdir: (call) => (withOptions(call, 1).keywords.size > 0 ? call.unknown() : osAlias("listdir", 1)(call)),
  rmdir: osAlias("rmdir", 1),
  unlink: osAlias("unlink", 1),
  rename: osAlias("rename", 2),
  symlink: osAlias("symlink", 2),
  readlink: osAlias("readlink", 1),
  chmod: () => null,
};

function fsModule(): Native {
  const synchronous = Object.entries(FILE_FUNCTIONS).map(([name, run]) => [`${name}Sync`, run] as const);
  return new Native("fs", {
    ...Object.fromEntries(synchronous),
    promises: new Native("fs/promises", FILE_FUNCTIONS),
  });
}

function pathModule(): Native {
  const strings = (call: Call) => call.args.map((value) => call.asStr(value));
  const members: Native["members"] = {
    sep: str("/"),
    join: (call) =>
      normalize(
        join(
          call,
          str("/"),
          strings(call).filter(({ text }) => text !== ""),
        ),
      ),
    resolve: (call) => absolute(call, joinPaths(call, strings(call))),
    normalize: (call) => normalize(call.str(0)),
    relative: (call) => relative(call, call.str(1), call.str(0)),
    dirname: (call) => normalize(dirname(normalize(call.str(0)))),
    basename: (call) =>
      invoke(
        call.with([call.given(1) ?? str("")]),
        getAttribute(call, basename(normalize(call.str(0))), "removesuffix"),
      ),
    extname: (call) => splitext(call, call.str(0))[1],
    isAbsolute: (call) => callPythonLibrary(call, "os.path", "isabs", call.args),
  };
  return new Native("path", members, {
    attribute: (name) => (name === "posix" ? pathModule() : undefined),
    harmless: true,
  });
}

function spawn(given: Call, checked: boolean, inShell: boolean) {
  const { keywords } = withOptions(given, 1);
  const rest = given.optional(1);
  const words = list([given.str(0), ...(rest === undefined || rest instanceof Dict ? [] : given.items(1))]);
  const shell = inShell || Boolean(keywords.get("shell"));
  const options = new Map<string, Value>([
    ["cwd", keywords.get("cwd") ?? null],
    ["encoding", keywords.get("encoding") ?? null],
    ["shell", shell],
  ]);
  return runCommand(given.with([shell ? join(given, str(" "), words.data) : words], options), checked);
}

function childProcessModule(): Native {
  return new Native("child_process", {
    execSync: (call) => spawn(call, true, true).output,
    execFileSync: (call) => spawn(call, true, false).output,
    spawnSync: (call) => {
      const { status, output } = spawn(call, false, false);
      return dictOf(call, [
        ["status", status],
        ["stdout", output],
        ["stderr", call.unknown()],
      ]);
    },
  });
}

/** Models `util.parseArgs` for long options. Any other option makes the result unknown. */
function parseArgs(given: Call): Value {
  const call = withOptions(given, 0);
  const options = call.given(-1, "options") ?? new Dict("dict");
  if (!(options instanceof Dict)) throw call.unmodelled(options);
  const words = call.keywords.has("args")
    ? call.certain(call.items(-1, "args")).map((word) => call.asStr(word))
    : call.m.argv.slice(1);
  const setting = (name: string, key: string) => memberOf(call, memberOf(call, options, str(name)), str(key));
  const values = new Map<string, Value>();
  const positionals: Value[] = [];
  for (let word = words.shift(); word; word = words.shift()) {
    const [flag, name = "", equals] = /^--([^=]+)(=)?/.exec(call.asText(word)) ?? [];
    const type = setting(name, "type");
    if (!word.text.startsWith("-")) positionals.push(word);
    else if (!flag || !(type instanceof Str)) throw call.unmodelled();
    else {
      const value = type.text === "boolean" || (equals ? word.slice(flag.length) : (words.shift() ?? null));
      const old = values.get(name);
      values.set(
        name,
        setting(name, "multiple") ? list([...(old instanceof Seq ? old.data : []), value]) : value,
      );
    }
  }
  for (const name of Array.from(options.data.values(), ({ key }) => call.asText(key)))
    if (!values.has(name)) values.set(name, setting(name, "default"));
  return dictOf(call, [
    ["values", dictOf(call, values)],
    ["positionals", list(positionals)],
  ]);
}

const MODULES: Readonly<Record<string, () => Native>> = {
  fs: fsModule,
  "fs/promises": () => new Native("fs/promises", FILE_FUNCTIONS),
  path: pathModule,
  "path/posix": pathModule,
  child_process: childProcessModule,
  os: () =>
    harmlessNative("os", {
      EOL: str("\n"),
      tmpdir: ({ m }) => str(m.system.tempFolder),
      platform: () => str("darwin"),
    }),
  url: () => harmlessNative("url", { fileURLToPath: (call) => filePath(call.str(0)) }),
  util: () => new Native("util", { parseArgs }),
};

/** Returns the model of a built-in module, or undefined when the module is not modelled. */
export function nodeModule(name: string): Native | undefined {
  return ownEntry(MODULES, name)?.();
}
