// Evaluates a script as `python3 SCRIPT ARGS` would run it.
import type { Span, Unknown } from "../model/source.js";
import { Unmodelled } from "./eval/call.js";
import { Machine, Stopped, type Outcome } from "./eval/machine.js";
import { Raised, type Check } from "./eval/raised.js";
import { isSuccessfulExit } from "./eval/statements/control.js";
import { runModule } from "./eval/statements/imports.js";
import type { System } from "./eval/system.js";
import { STANDARD_LIBRARY } from "./stdlib/library.js";
import type { Script } from "./syntax/ast.js";
import type { Cell } from "./values/heap.js";
import { str, type Str } from "./values/str.js";

export interface Run {
  readonly script: Script;
  /** The absolute path of the script on `system`. */
  readonly path: string;
  readonly args: readonly Str[];
  readonly cwd: Str;
  readonly system: System;
  /** The state of `system`, which is saved, restored and joined along with the script's variables. */
  readonly systemState?: Cell<unknown> | undefined;
  /** The checks to treat as passed when they fail. */
  readonly ignoredChecks?: ReadonlySet<Span> | undefined;
}

type Result =
  | { readonly kind: "finished" }
  /** The script fails on every path of execution. */
  | { readonly kind: "failed"; readonly error: Raised }
  | { readonly kind: "stopped"; readonly cause: Unknown };

export type Ending = Result & { readonly failedChecks: readonly Check[]; readonly steps: number };

/**
 * Evaluates a script. Paths of execution that fail are left out when another succeeds. Throws `SourceError` for a
 * module that does not parse.
 */
export function runScript({
  script,
  path,
  args,
  cwd,
  system,
  systemState,
  ignoredChecks = new Set(),
}: Run): Ending {
  const m = new Machine(
    STANDARD_LIBRARY,
    system,
    [str(path), ...args],
    { file: script.file, start: 0, end: 0 },
    ignoredChecks,
    systemState,
  );
  m.process.data.set(".cwd", cwd);
  return {
    ...runToEnd(m, () => runModule(m, script, "__main__", path)),
    failedChecks: m.failedChecks,
    steps: m.steps,
  };
}

export function runToEnd(m: Machine, run: () => Outcome): Result {
  try {
    const outcome = m.joinSuspended(
      0,
      m.attempt(run),
      (it) => !(it instanceof Raised) || isSuccessfulExit(it),
    );
    if (!(outcome instanceof Raised) || isSuccessfulExit(outcome)) return { kind: "finished" };
    // Every path fails, so the most informative error is reported. A bare exit status comes last, because it may only
    // come from a branch of an unknown condition.
    const failures = [
      outcome,
      ...m.suspended.flatMap((it) => (it.outcome instanceof Raised ? it.outcome : [])),
    ];
    const error =
      failures.find((it) => it.check || it.missing || !it.isExplicit) ??
      failures.find((it) => !it.exception.type.extends("SystemExit")) ??
      outcome;
    if (error.isExplicit) error.check ??= m.failedChecks.at(-1);
    return { kind: "failed", error };
  } catch (error) {
    if (error instanceof Stopped) return { kind: "stopped", cause: error.why };
    if (error instanceof Unmodelled) return { kind: "stopped", cause: error.cause };
    if (!(error instanceof RangeError)) throw error;
    return {
      kind: "stopped",
      cause: { reason: "the script's data or calls are nested too deeply", at: m.at },
    };
  }
}
