// This file resolves a name that no scope defines. The name is a built-in variable, may come from an absent
// import, or is an error.
import { SourceError } from "../../model/errors.js";
import type { SourceFile, Span } from "../../model/source.js";
import { nearest } from "../../model/text.js";
import type { Truth } from "../values/compare.js";
import { outputDirFor, joinPath } from "../values/path.js";
import { stringValue, unknownValue } from "../values/text.js";
import type { Cause, Value } from "../values/value.js";
import type { FileRun } from "./file-run.js";
import { isPrivate } from "./scope.js";
import type { Scope } from "./scope.js";

const BUILT_IN = new Map<string, (run: FileRun) => string>([
  ["current_toolchain", (run) => run.toolchain.label],
  ["default_toolchain", (run) => run.toolchain.build.defaultToolchain.label],
  ["python_path", (run) => run.toolchain.build.settings.scriptExecutable],
  ["root_build_dir", (run) => run.toolchain.build.outDir],
  ["root_out_dir", (run) => run.toolchain.rootOutDir],
  ["root_gen_dir", (run) => joinPath(run.toolchain.rootOutDir, "gen")],
  ["target_out_dir", (run) => outputDirFor(run.toolchain, "obj", run.dir)],
  ["target_gen_dir", (run) => outputDirFor(run.toolchain, "gen", run.dir)],
]);

/**
 * An absent import is assumed to define none of these variables, because it would set them for every target
 * of the importing file.
 */
const TARGET_VARIABLES = new Set(
  `all_dependent_configs args asmflags cflags cflags_c cflags_cc cflags_objc cflags_objcc configs contents data
  data_deps data_keys defines depfile deps frameworks include_dirs inputs invoker ldflags lib_dirs libs metadata
  output_conversion output_dir output_extension output_name outputs pool public public_configs public_deps rebase
  script sources target_name testonly visibility walk_keys`.split(/\s+/),
);

function builtInVariable(name: string, run: FileRun, at: Span): Value | undefined {
  const compute = BUILT_IN.get(name);
  if (compute) return stringValue(compute(run), at);
  return name === "gn_version"
    ? unknownValue({ reason: "the version of gn is not known", at }, at)
    : undefined;
}

/** Returns the cause of the absent import that could have defined a variable, if there is one. */
function absentImportDefining(name: string, scope: Scope): Cause | undefined {
  return isPrivate(name) || TARGET_VARIABLES.has(name) ? undefined : scope.absentImport();
}

const causes = new WeakMap<Span, { readonly absent: Cause; readonly cause: Cause }>();

/**
 * Returns the cause for an undefined variable. The cause is cached by position, so that all builds share one
 * object.
 */
function undefinedCause(name: string, absent: Cause, scope: Scope, at: Span): Cause {
  const known = causes.get(at);
  if (known?.absent.reason === absent.reason && known.cause.variable === name) return known.cause;
  let remedy: string | undefined;
  const cause = {
    reason: `${name} is not defined, and ${absent.reason}`,
    at,
    // The remedy is computed on demand, because few causes are ever shown and the search for a similar name
    // is slow.
    get remedy() {
      return (remedy ??= remedyFor(name, scope));
    },
    variable: name,
  };
  causes.set(at, { absent, cause });
  return cause;
}

function remedyFor(name: string, scope: Scope): string {
  const near = suggestion(name, scope);
  const typo = near && near !== name ? `if it is a typo for ${near}, correct it; otherwise ` : "";
  return `${typo}give its value as a GN arg`;
}

function suggestion(name: string, scope: Scope): string | undefined {
  return nearest(name, [...scope.names(), ...BUILT_IN.keys()]);
}

export function notDefined(what: string, near: string | undefined, at: Span): SourceError {
  return new SourceError(`${what} is not defined`, at, near && `did you mean ${near}?`);
}

/**
 * Returns the value of a variable that `scope` does not define. Throws `SourceError` when nothing can define
 * it.
 */
export function undefinedVariable(name: string, scope: Scope, run: FileRun, at: Span): Value {
  const builtIn = builtInVariable(name, run, at);
  if (builtIn) return builtIn;
  const absent = run.toolchain.build.settings.loose
    ? scope.absentImport()
    : absentImportDefining(name, scope);
  if (absent)
    return run.toolchain.args.get(name) ?? unknownValue(undefinedCause(name, absent, scope, at), at);
  const cause = scope.openCause() ?? run.uncertainty;
  if (cause) return unknownValue(cause, at);
  throw notDefined(name, suggestion(name, scope), at);
}

const localNames = new WeakMap<SourceFile, ReadonlySet<string>>();

/**
 * Returns the names that a file reads from `invoker`. The file tests these with `defined` to see what its
 * caller passed, so they are assumed not to come from an absent import.
 */
function parametersOf(file: SourceFile): ReadonlySet<string> {
  let names = localNames.get(file);
  if (!names) {
    const uses = file.text.match(/\binvoker(?:\.\w+|,\s*\[[\w",\s]*)/g) ?? [];
    localNames.set(file, (names = new Set(uses.flatMap((use) => use.split(/\W+/)))));
  }
  return names;
}

/** Evaluates `defined(name)` for a variable that `scope` does not define. */
export function mayBeDefined(name: string, scope: Scope, run: FileRun, at: Span): Truth {
  if (builtInVariable(name, run, at)) return true;
  const absent = absentImportDefining(name, scope);
  if (absent && run.toolchain.args.has(name)) return true;
  if (absent && !parametersOf(at.file).has(name)) return undefinedCause(name, absent, scope, at);
  return scope.openCause() ?? false;
}
