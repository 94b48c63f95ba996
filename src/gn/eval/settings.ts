// This file reads a project's `.gn` file (`gn help dotfile`) and a build's args.
import { SourceError } from "../../model/errors.js";
import type { SourceFile, Span } from "../../model/source.js";
import type { BuildOptions, Override } from "../model.js";
import type { ParsedFile } from "../syntax/ast.js";
import { parse } from "../syntax/parser.js";
import { expectText, wrongType } from "../values/expect.js";
import { sourcePath } from "../values/path.js";
import { stringValue, unknownValue } from "../values/text.js";
import { patternOf } from "../values/value.js";
import type { Value } from "../values/value.js";
import { execute } from "./execute.js";
import { FileRun } from "./file-run.js";
import { Scope } from "./scope.js";
import type { Toolchain } from "./toolchain.js";

export interface Settings {
  /** True when there is no `.gn`, and so no build config. */
  readonly loose: boolean;
  readonly buildConfig: string;
  readonly secondarySource: string | undefined;
  readonly scriptExecutable: string;
  readonly defaultArgs: ReadonlyMap<string, Value>;
  /**
   * The position at which the build config is named. The values that gn predefines use it as their position.
   */
  readonly at: Span;
}

function startOf(file: SourceFile): Span {
  return { file, start: 0, end: 0 };
}

export const LOOSE_SETTINGS: Settings = {
  loose: true,
  buildConfig: "",
  secondarySource: undefined,
  scriptExecutable: "python3",
  defaultArgs: new Map(),
  at: startOf({ path: ".gn", text: "" }),
};

function variablesOf(parsed: ParsedFile, toolchain: Toolchain): Scope {
  const scope = Scope.root();
  execute(parsed.root, scope, new FileRun(toolchain, "data", "//"));
  return scope;
}

/**
 * Evaluates `.gn`, and throws `SourceError` when it is absent or invalid. `toolchain` is needed only by the
 * functions that the file may call.
 */
export function readSettings(dotfile: ParsedFile | SourceError | undefined, toolchain: Toolchain): Settings {
  if (dotfile instanceof SourceError) throw dotfile;
  if (!dotfile) throw new SourceError("there is no .gn file", LOOSE_SETTINGS.at);
  const scope = variablesOf(dotfile, toolchain);
  const text = (name: string) => {
    const value = scope.get(name);
    return value && patternOf(expectText(value));
  };
  const [buildConfig, secondary] = [text("buildconfig"), text("secondary_source")];
  if (!buildConfig) throw new SourceError(".gn does not set buildconfig", startOf(dotfile.file));
  const defaults = scope.get("default_args");
  if (defaults && defaults.kind !== "scope") throw wrongType("a scope", defaults, defaults.at);
  return {
    loose: false,
    buildConfig: sourcePath(buildConfig, "//"),
    secondarySource: secondary && sourcePath(secondary, "//"),
    scriptExecutable: text("script_executable") ?? LOOSE_SETTINGS.scriptExecutable,
    defaultArgs: defaults?.members ?? new Map(),
    at: scope.get("buildconfig")?.at ?? startOf(dotfile.file),
  };
}

function overrideValue(given: Override, at: Span): Value {
  if (typeof given === "string") return stringValue(given, at);
  if (typeof given === "boolean") return { kind: "boolean", value: given, at };
  if (typeof given === "number") return { kind: "integer", value: BigInt(Math.trunc(given)), at };
  if ("unknown" in given) return unknownValue(given.unknown, at);
  return { kind: "list", items: given.map((item) => overrideValue(item, at)), at };
}

/** Returns the args of a build's default toolchain. Throws `SourceError` when they are invalid. */
export function readArgs(
  options: BuildOptions,
  settings: Settings,
  toolchain: Toolchain,
): Map<string, Value> {
  const file = { path: `${options.outDir.replace(/^\/+|\/+$/g, "")}/args.gn`, text: options.args ?? "" };
  const at = startOf(file);
  return new Map([
    ["host_os", stringValue(options.hostOs, at)],
    ["host_cpu", stringValue(options.hostCpu, at)],
    ...settings.defaultArgs,
    ...variablesOf(parse(file), toolchain).members(),
    ...Object.entries(options.overrides ?? {}).map(
      ([name, given]) => [name, overrideValue(given, at)] as const,
    ),
  ]);
}
