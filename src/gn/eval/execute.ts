// This file executes GN statements, and runs both branches of a condition that is unknown.
import { SourceError } from "../../model/errors.js";
import { caught } from "../errors.js";
import { checkSize, ERROR_WORK, ITEM_WORK, STEP_WORK } from "../limits.js";
import type {
  Assignment,
  Block,
  Condition,
  Identifier,
  Member,
  Statement,
  Subscript,
} from "../syntax/ast.js";
import { itemUncertainty, lengthUncertainty } from "../values/compare.js";
import { wrongType } from "../values/expect.js";
import { mergeValues } from "../values/merge.js";
import { operate } from "../values/operators.js";
import { unknownValue } from "../values/text.js";
import type { Cause, Value } from "../values/value.js";
import { call } from "./call.js";
import { evaluate, itemAt, member, test } from "./evaluate.js";
import { Declared } from "./file-run.js";
import type { Declarations, FileRun } from "./file-run.js";
import type { Scope } from "./scope.js";

/**
 * The length above which `+=` appends to a list in place. A shorter list is cheaper to copy than to track.
 */
const LONG_LIST = 128;

// A lint ends before V8 optimizes most of this code. In unoptimized code every call is costly, a closure
// makes its enclosing function allocate on entry, and indexed loops are far faster than iterators.
export function execute(block: Block, scope: Scope, run: FileRun): void {
  const { statements } = block;
  const { uncertainty } = run;
  run.work.add(block.work, block);
  for (let i = 0, statement; (statement = statements[i]); i++) {
    try {
      if (statement.kind === "assignment") assign(statement, scope, run);
      else if (statement.kind === "call") call(statement, scope, run);
      else executeCondition(statement, scope, run);
    } catch (error) {
      if (!uncertainty || !(error instanceof SourceError)) throw error;
      recoverFromError(statement, uncertainty, scope, run);
    }
  }
}

/**
 * Continues after an error in code that may not run, so that the error hides no later target. A variable
 * whose assignment failed becomes unknown.
 */
function recoverFromError(statement: Statement, uncertainty: Cause, scope: Scope, run: FileRun): void {
  run.work.add(ERROR_WORK, statement);
  if (statement.kind === "call" && statement.name === "import") scope.absent ??= uncertainty;
  if (statement.kind !== "assignment" || statement.operator === "-=") return;
  const { target } = statement;
  scope.set(
    target.kind === "identifier" ? target.name : target.base.name,
    unknownValue(uncertainty, statement),
  );
}

/** Evaluates code that may not run in a real build. Returns undefined when the code throws `SourceError`. */
export function runUncertain<T>(cause: Cause, run: FileRun, compute: () => T): T | undefined {
  const outer = run.uncertainty;
  run.uncertainty = cause;
  const result = caught(compute);
  run.uncertainty = outer;
  if (!(result instanceof SourceError)) return result;
  run.work.add(ERROR_WORK, result.at);
  return undefined;
}

/**
 * Runs two branches from the same state and merges their effects, so that the result holds whichever branch
 * really runs.
 */
export function fork(cause: Cause, scope: Scope, run: FileRun, first: () => void, second?: () => void): void {
  const outer = run.declared;
  const a = tryBranch(first, cause, scope, run);
  const b = second ? tryBranch(second, cause, scope, run) : NO_EFFECTS;
  const keep = (value: Value, name: string, fromOther: Value | undefined) => {
    // After `if (!defined(x)) { x = 1 }`, an absent import may have given x any value.
    const other =
      fromOther ?? scope.get(name) ?? (cause.variable === name ? unknownValue(cause, value.at) : undefined);
    run.work.addValue(value, value.at);
    if (other) run.work.addValue(other, value.at);
    scope.set(name, mergeValues(value, other, cause));
  };
  b.changed.forEach((value, name) => {
    const own = a.changed.get(name);
    keep(own ?? value, name, own && value);
  });
  a.changed.forEach((value, name) => b.changed.has(name) || keep(value, name, undefined));
  outer.addEither(a.declared, b.declared, cause);
}

interface Effects {
  readonly declared: Declarations;
  readonly changed: ReadonlyMap<string, Value>;
}

const NO_EFFECTS: Effects = { declared: { targets: new Map(), written: new Map() }, changed: new Map() };

function tryBranch(branch: () => void, cause: Cause, scope: Scope, run: FileRun): Effects {
  const outer = run.declared;
  const declared = (run.declared = new Declared(run.work, outer));
  const changed = scope.tryBranch(() => runUncertain(cause, run, branch));
  run.declared = outer;
  return { declared, changed };
}

function executeCondition(first: Condition, scope: Scope, run: FileRun): void {
  let node: Condition["ifFalse"] = first;
  while (node?.kind === "condition") {
    const truth = test(node.test, scope, run);
    if (typeof truth !== "boolean") return executeBothBranches(truth, node, scope, run);
    node = truth ? node.ifTrue : node.ifFalse;
  }
  if (node) execute(node, scope, run);
}

function executeBothBranches(cause: Cause, { ifTrue, ifFalse }: Condition, scope: Scope, run: FileRun): void {
  const take = (branch: Block | Condition) => () =>
    branch.kind === "block" ? execute(branch, scope, run) : executeCondition(branch, scope, run);
  fork(cause, scope, run, take(ifTrue), ifFalse && take(ifFalse));
}

function isNonEmpty(value: Value): boolean {
  if (value.kind === "scope") return value.members.size > 0;
  return value.kind === "list" && !value.items.every(itemUncertainty);
}

/**
 * Returns the result of applying the assignment `node` to `old`, which must be defined unless the operator is
 * `=`.
 */
function assignedValue(node: Assignment, old: Value | undefined, value: Value, run: FileRun): Value {
  if (old && node.operator !== "=")
    return operate(node.operator === "+=" ? "+" : "-", old, value, node, run.work);
  if (old?.kind === value.kind && !old.maybe && !run.uncertainty && isNonEmpty(old) && isNonEmpty(value)) {
    const help = `add to it, or first set it to ${value.kind === "list" ? "[]" : "{}"}`;
    throw new SourceError(`this replaces a ${value.kind} that is not empty`, node.target, help);
  }
  return value;
}

function assign(node: Assignment, scope: Scope, run: FileRun): void {
  const { target, value: given } = node;
  const value = given.kind === "literal" ? given.value : evaluate(given, scope, run);
  if (target.kind !== "identifier")
    scope.set(target.base.name, withAssignedPart(node, target, value, scope, run));
  else if (node.operator !== "=") update(node, target, value, scope, run);
  else {
    const old =
      value.kind === "list" || value.kind === "scope" ? scope.variables.get(target.name) : undefined;
    scope.set(target.name, old ? assignedValue(node, old, value, run) : value);
  }
}

function update(node: Assignment, target: Identifier, value: Value, scope: Scope, run: FileRun): void {
  const { name } = target;
  const appends = node.operator === "+=" && value.kind === "list";
  const unshared = appends ? scope.unsharedItems(name) : undefined;
  if (appends && unshared) {
    run.work.add(value.items.length * ITEM_WORK, node);
    checkSize(unshared.length + value.items.length, node);
    for (const item of value.items) unshared.push(item);
    return;
  }
  const result = assignedValue(node, evaluate(target, scope, run), value, run);
  if (appends && result.kind === "list" && result.items.length > LONG_LIST) {
    const items = [...result.items];
    scope.setUnshared(name, { ...result, items }, items);
  } else scope.set(name, result);
}

/** Returns a copy of the list or scope `target.base`, with one item or member assigned. */
function withAssignedPart(
  node: Assignment,
  target: Member | Subscript,
  value: Value,
  scope: Scope,
  run: FileRun,
): Value {
  const base = evaluate(target.base, scope, run);
  if (base.kind === "unknown") return base;
  const key = target.kind === "member" ? undefined : evaluate(target.index, scope, run);
  if (key?.kind === "unknown") return unknownValue(key.cause, node);
  const name = target.kind === "member" ? target.name : key?.kind === "string" ? key.value : undefined;
  if (name !== undefined) {
    if (base.kind !== "scope") throw wrongType("a scope", base, target.base);
    run.work.add(base.members.size * STEP_WORK, node);
    const old = node.operator === "=" ? base.members.get(name) : member(base, name, target, run);
    const result = assignedValue(node, old, value, run);
    return { ...base, members: new Map(base.members).set(name, result) };
  }
  if (base.kind !== "list") throw wrongType("a list", base, target.base);
  if (key?.kind !== "integer") throw new SourceError("a list's index must be an integer", target);
  run.work.add(base.items.length * ITEM_WORK, node);
  const cause = lengthUncertainty(base.items);
  if (cause) return unknownValue(cause, node);
  const result = assignedValue(node, itemAt(base, key, target, run), value, run);
  return { ...base, items: base.items.with(Number(key.value), result) };
}
