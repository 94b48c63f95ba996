// Running a Python script of the checkout on a builder.
import { SYSTEM_ROOT } from "../../../../gn/index.js";
import { SourceError } from "../../../../model/errors.js";
import { fileAndLine, type SourceFile, type Span } from "../../../../model/source.js";
import type { Raised } from "../../../../python/eval/machine.js";
import type { System } from "../../../../python/eval/system.js";
import { MAX_STEPS } from "../../../../python/limits.js";
import { runScript, type Ending } from "../../../../python/run.js";
import type { Script } from "../../../../python/syntax/ast.js";
import { describe } from "../../../../python/values/exceptions.js";
import { str, type Str } from "../../../../python/values/str.js";
import { NotModelled, pathOf, type Invocation } from "../commands/command.js";
import { fromRoot, onDisk } from "../disk/disk.js";
import type { Notes } from "../disk/effects.js";
import { modelSystem, type Builder } from "./system.js";

export interface Result {
  readonly ending: Ending;
  readonly notes: Notes;
}

const MAX_SCRIPT_NESTING = 4;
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
  const system = systemFor(builder, script.file, notes);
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

/** Returns the operating system that a script sees on `builder`. `main` is the script's own file. */
export function systemFor(builder: Builder, main: SourceFile, notes: Notes): System {
  return modelSystem(builder, main, notes, (command, words) => runNestedScript(command, builder, words));
}

/** Follows another script of the checkout. */
function runNestedScript(command: Invocation, builder: Builder, [file, ...args]: readonly Str[]): void {
  const { effects, cwd } = command;
  const path = fromRoot(pathOf(command, file).text);
  const depth = (builder.depth ?? 0) + 1;
  const script =
    path === undefined || cwd.cause || depth > MAX_SCRIPT_NESTING
      ? undefined
      : builder.scriptCache.script(path);
  if (!script) throw new NotModelled();
  const disk = builder.disk.fork();
  const { ending, notes } = runPython({ ...builder, disk, depth }, script, args, cwd.text);
  effects.call.m.charge(ending.steps);
  if (ending.kind === "failed" && ending.error.missing) throw ending.error;
  if (ending.kind !== "finished") throw new NotModelled(ending.kind === "stopped" ? ending.cause : undefined);
  effects.notes.escapes.push(...notes.escapes);
  const written = effects.call.m.edit(builder.disk);
  written.clear();
  for (const [at, node] of disk.data) written.set(at, node);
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
