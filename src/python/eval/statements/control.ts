// Runs `if`, `for`, `while`, `try` and `with` statements.
import type { Unknown } from "../../../model/source.js";
import type { StatementNode, Block, Handler } from "../../syntax/ast.js";
import { newGuard } from "../../values/heap.js";
import {
  Class,
  Instance,
  Seq,
  UnknownValue,
  valueOf,
  type Scope,
  type Truth,
  type Value,
} from "../../values/values.js";
import { callMethod } from "../attributes.js";
import { Call } from "../call.js";
import { Native, type Context } from "../code-values.js";
import { evaluate, test } from "../expressions.js";
import { isFailureStatus, type Machine, type Outcome, type SuspendedPath } from "../machine.js";
import { some, truthOf } from "../operations/compare.js";
import { guardOf, iterate } from "../operations/items.js";
import { Raised } from "../raised.js";
import { assign, setVariable } from "./assign.js";
import { runBlock } from "./run.js";

/** After this many iterations that may each have been the last, a `while` loop ends and what it assigns is unknown. */
const MAX_UNCERTAIN_ITERATIONS = 3;

const continuesLoop = (outcome: Outcome) => outcome === undefined || outcome.kind === "continue";
const endsLoop = (outcome: Outcome) => outcome === undefined || outcome.kind === "break";

export function isSuccessfulExit(outcome: Outcome): boolean {
  if (!(outcome instanceof Raised) || !outcome.exception.type.extends("SystemExit")) return false;
  const code = outcome.exception.names.data.get("code");
  return !code || code instanceof UnknownValue;
}

export function runIf(m: Machine, node: StatementNode<"if">, scope: Scope): Outcome {
  const from = m.steps;
  const truth = test(m, node.test, scope);
  if (typeof truth !== "boolean")
    return m.branch(
      truth,
      () => runBlock(m, node.yes, scope),
      () => runBlock(m, node.no, scope),
    );
  const block = truth ? node.yes : node.no;
  if (block.length === 0) return undefined;
  const to = m.steps;
  m.firstPrinted = undefined;
  const outcome = m.attempt(() => runBlock(m, block, scope));
  if (!outcome || (outcome.kind !== "raise" && outcome.kind !== "return") || outcome.check) return outcome;

  const fails =
    outcome instanceof Raised ? outcome.isExplicit && !isSuccessfulExit(outcome) : isFailureStatus(outcome);
  const { file, start } = node.test.at;
  if (!fails || file.text.startsWith("__name__", start)) return outcome;
  if (m.ignoredChecks.has(node.at)) return runBlock(m, truth ? node.no : node.yes, scope);
  outcome.check = { at: node.at, from, to, firstPrinted: m.firstPrinted };
  if (outcome.kind === "return") m.failedChecks.push(outcome.check);
  return outcome;
}

/** Runs one iteration of a loop. Returns undefined when the loop continues. */
function runIteration(m: Machine, run: () => Outcome): Outcome {
  m.countSteps(1);
  const mark = m.suspended.length;
  const outcome = m.joinSuspended(mark, m.attempt(run), continuesLoop);
  return continuesLoop(outcome) ? undefined : outcome;
}

function endLoop(m: Machine, mark: number, outcome: Outcome, otherwise: Block, scope: Scope): Outcome {
  const last = m.joinSuspended(mark, outcome ?? m.attempt(() => runBlock(m, otherwise, scope)), endsLoop);
  // A `break` in the `else` block belongs to the enclosing loop.
  return last?.kind === "break" && (outcome || otherwise.length === 0) ? undefined : last;
}

export function runFor(m: Machine, node: StatementNode<"for">, scope: Scope): Outcome {
  const mark = m.suspended.length;
  let outcome: Outcome;
  for (const item of iterate(new Call(m, node.source.at), evaluate(m, node.source, scope))) {
    const body = () => {
      assign(m, node.target, valueOf(item), scope);
      return runBlock(m, node.body, scope);
    };
    outcome = runIteration(m, () => m.branch(guardOf(item) ?? true, body, () => undefined));
    if (outcome) break;
  }
  return endLoop(m, mark, outcome, node.otherwise, scope);
}

export function runWhile(m: Machine, node: StatementNode<"while">, scope: Scope): Outcome {
  const mark = m.suspended.length;
  let uncertainIterations = 0;
  let outcome: Outcome;
  while (!outcome) {
    const before = m.suspended.length;
    let ended = false;
    outcome = runIteration(m, () => {
      const truth = test(m, node.test, scope);
      ended = truth === false;
      return ended
        ? undefined
        : m.branch(
            truth,
            () => runBlock(m, node.body, scope),
            () => ({ kind: "break" }),
          );
    });
    if (ended) break;
    const exit = m.suspended.slice(before).find((path) => path.outcome?.kind !== "raise");
    if (!outcome && exit && ++uncertainIterations >= MAX_UNCERTAIN_ITERATIONS) {
      makeAssignedUnknown(m, scope, node.body, exit.cause);
      outcome = { kind: "break" };
    }
  }
  return endLoop(m, mark, outcome, node.otherwise, scope);
}

/** Makes the variables that a loop assigns unknown, because further iterations could give them new values. */
function makeAssignedUnknown(m: Machine, scope: Scope, body: Block, cause: Unknown): void {
  for (const node of body) {
    const targets = node.kind === "update" ? [node.target] : node.kind === "assign" ? node.targets : [];
    for (const target of targets) {
      if (target.kind === "name" && !(scope.data.get(target.name) instanceof Seq))
        assign(m, target, new UnknownValue(cause), scope);
    }
    if (node.kind === "if") makeAssignedUnknown(m, scope, [...node.yes, ...node.no], cause);
  }
}

function catches(type: Value, exception: Instance): Truth {
  if (type instanceof Seq) return some(type.data, (item) => catches(valueOf(item), exception));
  if (type instanceof UnknownValue) return newGuard(type.cause);
  return type instanceof Class && exception.type.extends(type);
}

/** Runs `next` on the present path and on each path suspended since `mark`, then joins the paths that continue. */
function onEveryPath(
  m: Machine,
  mark: number,
  present: Outcome,
  next: (outcome: Outcome) => Outcome,
): Outcome {
  const paths: SuspendedPath[] = m.suspended.splice(mark);
  if (paths.length > 0) {
    const version = m.heap.save();
    for (const path of paths) {
      m.heap.restore(path.version);
      m.suspend(
        m.attempt(() => next(path.outcome)),
        path.cause,
      );
    }
    m.heap.restore(version);
  }
  return m.joinSuspended(
    mark,
    m.attempt(() => next(present)),
    (outcome) => outcome === undefined,
  );
}

export function runTry(m: Machine, node: StatementNode<"try">, scope: Scope): Outcome {
  const handle = (error: Raised, [handler, ...rest]: readonly Handler[]): Outcome => {
    if (!handler) return error;
    const body = () => {
      if (handler.name) setVariable(m, scope, handler.name, error.exception);
      m.handling.push(error);
      const outcome = m.attempt(() => runBlock(m, handler.body, scope));
      m.handling.pop();
      if (outcome instanceof Raised) outcome.missing ??= error.missing;
      return outcome;
    };
    return m.branch(!handler.type || catches(evaluate(m, handler.type, scope), error.exception), body, () =>
      handle(error, rest),
    );
  };
  const mark = m.suspended.length;
  const tried = m.attempt(() => runBlock(m, node.body, scope));
  const handled = onEveryPath(m, mark, tried, (outcome) =>
    outcome instanceof Raised
      ? handle(outcome, node.handlers)
      : (outcome ?? runBlock(m, node.otherwise, scope)),
  );
  if (node.cleanup.length === 0) return handled;
  return onEveryPath(m, mark, handled, (outcome) => runBlock(m, node.cleanup, scope) ?? outcome);
}

/** Returns what `with` does for a value. A value without `__enter__` and `__exit__` is assumed to do nothing. */
export function contextOf(call: Call, manager: Value): Context {
  if (manager instanceof Native && manager.behaviour.context) return manager.behaviour.context;
  return {
    enter: () => {
      const entered = callMethod(call, manager, "__enter__");
      return entered === undefined ? manager : entered;
    },
    exit: (exception) =>
      truthOf(
        call,
        callMethod(call, manager, "__exit__", exception?.type ?? null, exception, null) ?? null,
      ) === true,
  };
}

export function runWith(m: Machine, node: StatementNode<"with">, scope: Scope): Outcome {
  const manager = evaluate(m, node.manager, scope);
  const body = (value: Value) => {
    if (node.target) assign(m, node.target, value, scope);
    return runBlock(m, node.body, scope);
  };
  if (manager instanceof Native && manager.behaviour.enter) return manager.behaviour.enter(body);
  const context = contextOf(new Call(m, node.manager.at), manager);
  const entered = context.enter();
  const mark = m.suspended.length;
  return onEveryPath(
    m,
    mark,
    m.attempt(() => body(entered)),
    (outcome) => {
      const exception = outcome instanceof Raised ? outcome.exception : null;
      return context.exit(exception) && exception ? undefined : outcome;
    },
  );
}
