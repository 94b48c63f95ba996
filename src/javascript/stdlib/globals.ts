// This file models Node's globals, including `require`.
import { posix } from "node:path";
import type { Call } from "../../python/eval/call.js";
import { harmlessNative, Builtin, Native } from "../../python/eval/code-values.js";
import { rethrow } from "../../python/eval/machine.js";
import { dictOf, setOf, update } from "../../python/eval/operations/dicts.js";
import { originOf } from "../../python/eval/operations/items.js";
import { runModule } from "../../python/eval/statements/imports.js";
import { absolute, cwd, dirname } from "../../python/stdlib/system/os-path.js";
import { exit } from "../../python/stdlib/system/sys.js";
import { exceptionClass } from "../../python/values/exceptions.js";
import { concat, str } from "../../python/values/str.js";
import {
  Dict,
  fromTruth,
  Instance,
  list,
  ownEntry,
  Seq,
  UnknownValue,
  type Value,
} from "../../python/values/values.js";
import { isTruthy, callPythonMethod, textOf } from "./members.js";
import { filePath, callPythonLibrary, nodeModule } from "./node-modules.js";

/** The globals that every script starts with. A name that `GLOBALS` does not model is unknown code. */
export const GLOBAL_NAMES = (
  "module require import.meta __dirname __filename process console JSON Object Array Set String Boolean Error URL Promise " +
  "Map Number Math Date Buffer RegExp Symbol TypeError Deno Bun globalThis fetch setTimeout parseInt structuredClone"
).split(" ");

const EXTENSIONS = ["", ".ts", ".js", "/index.ts", "/index.js"];

function unknownCode(call: Call, name: string): UnknownValue {
  return new UnknownValue({ reason: `\`${name}\` is not modelled`, at: call.at }, undefined, true);
}

function require(call: Call, from: string): Value {
  const { m } = call;
  const name = call.text(0).replace(/^node:/, "");
  if (name === "process") return processOf();
  if (!name.startsWith(".")) return nodeModule(name) ?? unknownCode(call, name);
  const stem = posix.resolve(from, "..", name);
  if (stem.endsWith(".json"))
    return callPythonLibrary(call, "json", "loads", [m.system.read(call, str(stem), false)]);
  // TypeScript imports a `.ts` file by the `.js` name that it compiles to.
  for (const path of [...EXTENSIONS.map((extension) => stem + extension), stem.replace(/js$/, "ts")]) {
    const script = /\.[cm]?[jt]s$/.test(path) ? m.system.script(path) : undefined;
    if (!script) continue;
    if (!m.modules.has(path)) {
      m.enter({ at: call.at });
      const outcome = runModule(m, script, path, path);
      m.frames.pop();
      rethrow(outcome);
    }
    const module = m.modules.get(path) ?? null;
    const record = module instanceof Instance ? module.names.data.get("module") : undefined;
    const exported = record instanceof Dict ? record.data.get("exports")?.value : undefined;
    return exported === undefined || (exported instanceof Dict && exported.data.size === 0)
      ? module
      : exported;
  }
  return unknownCode(call, name);
}

function processOf(): Native {
  const env = new Native(
    "process.env",
    {},
    { attribute: (name, call) => callPythonLibrary(call, "os", "getenv", [str(name)]), harmless: true },
  );
  const members: Native["members"] = {
    env,
    exit,
    cwd,
    chdir: (call) => callPythonLibrary(call, "os", "chdir", call.args),
    platform: str("darwin"),
    stdout: harmlessNative("process.stdout"),
    stderr: harmlessNative("process.stderr"),
  };
  const attribute = (name: string, { m }: Call) =>
    name === "argv"
      ? list([str("node"), ...m.argv])
      : name === "arch"
        ? str(m.system.cpu === "arm64" ? "arm64" : "x64")
        : undefined;
  return new Native("process", members, { attribute, harmless: true });
}

function fromObject(call: Call, name: string): Value {
  const object = call.value(0);
  return object instanceof Dict ? callPythonMethod(call, object, name) : call.unknown(object);
}

function fromEntries(call: Call, sources: readonly Value[], into: Value = new Dict("dict")): Value {
  if (into instanceof Dict) for (const source of sources) if (source !== null) update(call, into, source);
  return into;
}

const GLOBALS: Readonly<Record<string, (call: Call, path: string) => Value>> = {
  __filename: (_, path) => str(path),
  __dirname: (_, path) => dirname(str(path)),
  "import.meta": (call, path) =>
    dictOf(call, [
      ["url", str(`file://${path}`)],
      ["filename", str(path)],
      ["dirname", dirname(str(path))],
      ["main", call.m.argv[0]?.text === path],
    ]),
  module: (call, path) => {
    const module = dictOf(call, [
      ["exports", new Dict("dict")],
      ["filename", str(path)],
    ]);
    if (call.m.argv[0]?.text === path) call.m.modules.set("require.main", module);
    return module;
  },
  require: (call, path) =>
    new Builtin("require", (it) => require(it, path), { main: call.m.modules.get("require.main") ?? null }),
  process: processOf,
  console: () => harmlessNative("console"),
  Math: () => harmlessNative("Math"),
  JSON: () =>
    harmlessNative("JSON", { parse: (call) => callPythonLibrary(call, "json", "loads", [call.str(0)]) }),
  Promise: () =>
    new Native("Promise", { all: (call) => call.value(0), resolve: (call) => call.given(0) ?? null }),
  Object: () =>
    new Native("Object", {
      keys: (call) => fromObject(call, "keys"),
      values: (call) => fromObject(call, "values"),
      entries: (call) => fromObject(call, "items"),
      fromEntries: (call) => fromEntries(call, call.args),
      assign: (call) => fromEntries(call, call.args.slice(1), call.value(0)),
      freeze: (call) => call.value(0),
    }),
  Array: () =>
    harmlessNative("Array", {
      from: (call) => (call.args.length > 1 ? call.unknown() : list(call.items(0), originOf(call.value(0)))),
      of: (call) => list([...call.args], call.at),
      isArray: (call) =>
        call.value(0) instanceof UnknownValue ? call.unknown(call.value(0)) : call.value(0) instanceof Seq,
    }),
  Set: () =>
    new Builtin("Set", (call) =>
      setOf(call, call.args.length > 0 ? call.items(0) : [], originOf(call.given(0))),
    ),
  String: () => new Builtin("String", (call) => textOf(call, call.value(0))),
  Boolean: () => new Builtin("Boolean", (call) => fromTruth(isTruthy(call, call.value(0)))),
  Error: () => exceptionClass("Exception"),
  TypeError: () => exceptionClass("Exception"),
  URL: () =>
    new Builtin("URL", (call) =>
      concat([str("file://"), absolute(call, call.str(0), dirname(filePath(call.str(1))))]),
    ),
};

/** Returns the value of a global in the script at `path`. */
export function globalOf(call: Call, name: string, path: string): Value {
  return ownEntry(GLOBALS, name)?.(call, path) ?? unknownCode(call, name);
}
