// Finds the condition in a generator script that keeps it from making a zip.
import { SourceError } from "../../../model/errors.js";
import type { Unknown } from "../../../model/source.js";
import type { Block, Script, Statement } from "../../../python/syntax/ast.js";
import type { Task } from "../../builders/builder-file.js";
import { textOf } from "../files/span-text.js";
import { isWithin, onDisk } from "./disk/disk.js";
import { runPython } from "./host/run-python.js";
import type { Host } from "./host/system.js";
import { argumentsOf, pathsGiven } from "./task-parameters.js";

type If = Extract<Statement, { kind: "if" }>;

/** Each test costs up to two evaluations of the script, so their number is capped. */
const MAX_TESTS_TRIED = 40;

/** A script that was evaluated. The disk of `host` holds the files that the script started from. */
export interface ScriptRun {
  readonly task: Task;
  readonly script: Script;
  readonly host: Host;
}

/** Returns the condition that keeps a task from making the zip at an absolute path. */
export function whyNotMade(zip: string, runs: readonly ScriptRun[]): Unknown | undefined {
  for (const { task, script, host } of runs) {
    if (!pathsGiven(task).some((given) => isWithin(zip, given))) continue;
    const cause = blockingCondition(script, (changed) => {
      const disk = host.disk.fork();
      runPython({ ...host, disk }, changed, argumentsOf(task), onDisk(""));
      return disk.follow(zip).node?.kind === "zip";
    });
    if (cause) return cause;
  }
  return undefined;
}

/**
 * Forces each `if` test to true and to false in turn, until the zip is made. `makesZip` evaluates the changed
 * script.
 */
function blockingCondition(script: Script, makesZip: (changed: Script) => boolean): Unknown | undefined {
  const found: If[] = [];
  mapIfs(script.body, (statement) => (found.push(statement), statement));
  const namesZip = ({ at }: If) => Number(/zip|archive/i.test(textOf(at)));
  for (const statement of found.toSorted((a, b) => namesZip(b) - namesZip(a)).slice(0, MAX_TESTS_TRIED)) {
    const { at } = statement.test;
    for (const value of [true, false]) {
      const test = { kind: "constant", value, at } as const;
      const body = mapIfs(script.body, (it) => (it.at === statement.at ? { ...it, test } : it));
      if (!succeeds(() => makesZip({ ...script, body }))) continue;
      return {
        reason: `the condition \`${textOf(at)}\` in ${script.file.path} is ${!value} with this task's parameters`,
        at,
        remedy: "change the task's parameters or the condition, or stop publishing the zip",
      };
    }
  }
  return undefined;
}

/** Treats a `SourceError` as failure, because a forced branch may import a module that does not parse. */
function succeeds(attempt: () => boolean): boolean {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof SourceError) return false;
    throw error;
  }
}

/** Returns a copy of a block with `change` applied to each `if` statement, innermost first. */
function mapIfs(block: Block, change: (statement: If) => If): Block {
  return block.map((statement): Statement => {
    switch (statement.kind) {
      case "if":
        return change({ ...statement, yes: mapIfs(statement.yes, change), no: mapIfs(statement.no, change) });
      case "def":
        return { ...statement, syntax: { ...statement.syntax, body: mapIfs(statement.syntax.body, change) } };
      default:
        return "body" in statement ? { ...statement, body: mapIfs(statement.body, change) } : statement;
    }
  });
}
