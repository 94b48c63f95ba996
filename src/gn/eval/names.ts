// What a name means when no scope defines it: a built-in, something from an absent import, or a mistake.
import { SourceError } from "../../model/errors.js";
import type { SourceFile, Span } from "../../model/source.js";
import { nearest } from "../../model/text.js";
import type { Verdict } from "../values/compare.js";
import { mirrorDir, joinPath } from "../values/path.js";
import { stringValue, unknownValue } from "../values/text.js";
import type { Cause, Value } from "../values/value.js";
import type { Run } from "./file-run.js";
import { isPrivate } from "./scope.js";
import type { Scope } from "./scope.js";

const BUILT_IN = new Map<string, (run: Run) => string>([
  ["current_toolchain", (run) => run.toolchain.label],
  ["default_toolchain", (run) => run.toolchain.build.defaultToolchain.label],
  ["python_path", (run) => run.toolchain.build.settings.scriptExecutable],
  ["root_build_dir", (run) => run.toolchain.build.outDir],
  ["root_out_dir", (run) => run.toolchain.rootOutDir],
  ["root_gen_dir", (run) => joinPath(run.toolchain.rootOutDir, "gen")],
  ["target_out_dir", (run) => mirrorDir(run.toolchain, "obj", run.dir)],
  ["target_gen_dir", (run) => mirrorDir(run.toolchain, "gen", run.dir)],
]);

/** An import that set one of these would set it for every target of the file, so none does. */
const TARGET_VARIABLES = new Set(
  `all_dependent_configs args asmflags cflags cflags_c cflags_cc cflags_objc cflags_objcc configs contents data
  data_deps data_keys defines depfile deps frameworks include_dirs inputs invoker ldflags lib_dirs libs metadata
  output_conversion output_dir output_extension output_name outputs pool public public_configs public_deps rebase
  script sources target_name testonly visibility walk_keys`.split(/\s+/),
);

function builtInVariable(name: string, run: Run, at: Span): Value | undefined {
  const compute = BUILT_IN.get(name);
  if (compute) return stringValue(compute(run), at);
  return name === "gn_version"
    ? unknownValue({ reason: "the version of gn is not known", at }, at)
    : undefined;
}

/** The absent import that could have defined a variable. */
function supplier(name: string, scope: Scope): Cause | undefined {
  return isPrivate(name) || TARGET_VARIABLES.has(name) ? undefined : scope.absentImport();
}

const causes = new WeakMap<Span, { readonly absent: Cause; readonly cause: Cause }>();

/** One object for each use, so that all builds give the same cause. */
function undefinedCause(name: string, absent: Cause, scope: Scope, at: Span): Cause {
  const known = causes.get(at);
  if (known?.absent.reason === absent.reason && known.cause.variable === name) return known.cause;
  let remedy: string | undefined;
  const cause = {
    reason: `${name} is not defined, and ${absent.reason}`,
    at,
    // Few causes are ever shown, and looking for a near miss is slow.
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

/** The value of a variable that `scope` does not define. */
export function undefinedVariable(name: string, scope: Scope, run: Run, at: Span): Value {
  const builtIn = builtInVariable(name, run, at);
  if (builtIn) return builtIn;
  const absent = run.toolchain.build.settings.loose ? scope.absentImport() : supplier(name, scope);
  if (absent)
    return run.toolchain.args.get(name) ?? unknownValue(undefinedCause(name, absent, scope, at), at);
  const cause = scope.openness() ?? run.doubt;
  if (cause) return unknownValue(cause, at);
  throw notDefined(name, suggestion(name, scope), at);
}

const localNames = new WeakMap<SourceFile, ReadonlySet<string>>();

/** Names that a file takes from `invoker`. It tests those with `defined` to see what its caller gave. */
function parametersOf(file: SourceFile): ReadonlySet<string> {
  let names = localNames.get(file);
  if (!names) {
    const uses = file.text.match(/\binvoker(?:\.\w+|,\s*\[[\w",\s]*)/g) ?? [];
    localNames.set(file, (names = new Set(uses.flatMap((use) => use.split(/\W+/)))));
  }
  return names;
}

/** `defined(name)`, for a variable that `scope` does not define. */
export function mayBeDefined(name: string, scope: Scope, run: Run, at: Span): Verdict {
  if (builtInVariable(name, run, at)) return true;
  const absent = supplier(name, scope);
  if (absent && run.toolchain.args.has(name)) return true;
  if (absent && !parametersOf(at.file).has(name)) return undefinedCause(name, absent, scope, at);
  return scope.openness() ?? false;
}
