// Running a Python script of the checkout on a builder.
import { SYSTEM_ROOT } from "../../../../gn/index.js";
import { SourceError } from "../../../../model/errors.js";
import { fileAndLine, type Span } from "../../../../model/source.js";
import type { Raised } from "../../../../python/eval/machine.js";
import { MAX_STEPS } from "../../../../python/limits.js";
import { runScript, type Ending } from "../../../../python/run.js";
import type { Script } from "../../../../python/syntax/ast.js";
import { describe } from "../../../../python/values/exceptions.js";
import { str, type Str } from "../../../../python/values/str.js";
import { onDisk } from "../disk/disk.js";
import type { Notes } from "../disk/effects.js";
import { systemOf, type Builder } from "./system.js";

export interface Result {
  readonly ending: Ending;
  readonly notes: Notes;
}

/** A script that has run long and been stopped this often is not started again for every other build. */
const MAX_RUNAWAYS = 2;
const runaways = new WeakMap<Script, readonly Ending[]>();

export function newNotes(): Notes {
  return { misses: [], skipped: [], escapes: [] };
}

/** It changes the builder's disk. Throws `SourceError` for a module that does not parse. */
export function runPython(
  builder: Builder,
  script: Script,
  args: readonly Str[],
  cwd: string,
  waived?: ReadonlySet<Span>,
): Result {
  const notes = newNotes();
  const earlier = runaways.get(script) ?? [];
  const [runaway] = earlier;
  if (runaway && earlier.length >= MAX_RUNAWAYS) return { ending: runaway, notes };
  const system = systemOf(builder, script.file, notes);
  const ending = runScript({
    script,
    path: onDisk(builder.scriptCache.pathOf(script)),
    args,
    cwd: str(cwd),
    system,
    world: builder.disk,
    waived,
  });
  if (ending.kind === "stopped" && ending.steps > MAX_STEPS / 10) runaways.set(script, [...earlier, ending]);
  return { ending, notes };
}

/** `argumentsAt` is where the script's arguments are written. */
export function failureOf(error: Raised, script: string, argumentsAt: Span): SourceError {
  const what = describe(error).replaceAll(`${SYSTEM_ROOT}/`, "");
  if (error.refusesArguments) {
    return new SourceError(
      `${script} refuses these arguments: ${what}`,
      error.at.file === argumentsAt.file ? error.at : argumentsAt,
    );
  }
  const at = error.deliberate && error.check && error.trail.length === 0 ? headOf(error.check.at) : error.at;
  const failure = new SourceError(
    `${script} fails here: ${what}`,
    at,
    `it is run with the arguments at ${fileAndLine(argumentsAt)}`,
  );
  failure.trail.push(...error.trail.toReversed());
  return failure;
}

/** The first line of a statement. */
function headOf({ file, start, end }: Span): Span {
  return { file, start, end: start + file.text.slice(start, end).search(/[\r\n]|$/) };
}
