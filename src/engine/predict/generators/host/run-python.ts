// Evaluates a script of the checkout on a modelled builder.
import { SYSTEM_ROOT } from "../../../../gn/index.js";
import { SourceError } from "../../../../model/errors.js";
import { fileAndLine, type SourceFile, type Span } from "../../../../model/source.js";
import { describe } from "../../../../python/eval/raised.js";
import type { Raised } from "../../../../python/eval/raised.js";
import type { System } from "../../../../python/eval/system.js";
import { MAX_STEPS } from "../../../../python/limits.js";
import { runScript, type Ending } from "../../../../python/run.js";
import type { Script } from "../../../../python/syntax/ast.js";
import { str, type Str } from "../../../../python/values/str.js";
import { NotModelled, pathOf, type Invocation } from "../commands/command.js";
import { fromRoot, onDisk } from "../disk/disk.js";
import type { RunLog } from "../disk/effects.js";
import { modelSystem, type Host } from "./system.js";

export interface Result {
  readonly ending: Ending;
  readonly log: RunLog;
}

const MAX_SCRIPT_NESTING = 4;
/**
 * A script that has been stopped this many times after a long run is not evaluated again for the remaining builds.
 */
const MAX_LONG_RUNS = 2;
const stoppedLongRuns = new WeakMap<Script, readonly Ending[]>();

export function newRunLog(): RunLog {
  return { misses: [], skipped: [], unmodelled: [] };
}

/**
 * Evaluates a script, which changes the host's disk. Throws `SourceError` for a module that does not parse.
 * `skippedChecks` are the script's own checks that evaluation continues past when they fail.
 */
export function runPython(
  host: Host,
  script: Script,
  args: readonly Str[],
  cwd: string,
  skippedChecks?: ReadonlySet<Span>,
): Result {
  const log = newRunLog();
  const earlier = stoppedLongRuns.get(script) ?? [];
  const [firstStop] = earlier;
  if (firstStop && earlier.length >= MAX_LONG_RUNS) return { ending: firstStop, log };
  const system = systemFor(host, script.file, log);
  const ending = runScript({
    script,
    path: onDisk(host.scriptCache.pathOf(script)),
    args,
    cwd: str(cwd),
    system,
    systemState: host.disk,
    ignoredChecks: skippedChecks,
  });
  if (ending.kind === "stopped" && ending.steps > MAX_STEPS / 10)
    stoppedLongRuns.set(script, [...earlier, ending]);
  return { ending, log };
}

/** Returns the operating system that a script sees on `host`. `main` is the script's own file. */
export function systemFor(host: Host, main: SourceFile, log: RunLog): System {
  return modelSystem(host, main, log, (command, words) => runNestedScript(command, host, words));
}

/** Evaluates a script that another script starts. Its changes to the disk are kept only if it finishes. */
function runNestedScript(command: Invocation, host: Host, [file, ...args]: readonly Str[]): void {
  const { effects, cwd } = command;
  const path = fromRoot(pathOf(command, file).text);
  const depth = (host.depth ?? 0) + 1;
  const script =
    path === undefined || cwd.cause || depth > MAX_SCRIPT_NESTING ? undefined : host.scriptCache.script(path);
  if (!script) throw new NotModelled();
  const disk = host.disk.fork();
  const { ending, log } = runPython({ ...host, disk, depth }, script, args, cwd.text);
  effects.call.m.countSteps(ending.steps);
  if (ending.kind === "failed" && ending.error.missing) throw ending.error;
  if (ending.kind !== "finished") throw new NotModelled(ending.kind === "stopped" ? ending.cause : undefined);
  effects.log.unmodelled.push(...log.unmodelled);
  const written = effects.call.m.edit(host.disk);
  written.clear();
  for (const [at, node] of disk.data) written.set(at, node);
}

/** Turns a script's uncaught exception into an error. `argumentsAt` is where the script's arguments are written. */
export function failureOf(error: Raised, script: string, argumentsAt: Span): SourceError {
  const what = describe(error).replaceAll(`${SYSTEM_ROOT}/`, "");
  if (error.refusesArguments) {
    return new SourceError(
      `${script} refuses these arguments: ${what}`,
      error.at.file === argumentsAt.file ? error.at : argumentsAt,
    );
  }
  const at =
    error.isExplicit && error.check && error.callStack.length === 0 ? firstLineOf(error.check.at) : error.at;
  const failure = new SourceError(
    `${script} fails here: ${what}`,
    at,
    `it is run with the arguments at ${fileAndLine(argumentsAt)}`,
  );
  failure.callStack.push(...error.callStack.toReversed());
  return failure;
}

/** Returns the span of a statement's first line. */
function firstLineOf({ file, start, end }: Span): Span {
  return { file, start, end: start + file.text.slice(start, end).search(/[\r\n]|$/) };
}
