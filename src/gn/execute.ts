// Statements.
import { SourceError } from "../model/errors.js";
import type { Assignment, Block, Condition, Identifier, Member, Statement, Subscript } from "./ast.js";
import { call } from "./call.js";
import { doubtOfItem, doubtOfLength } from "./compare.js";
import { caught } from "./errors.js";
import { evaluate, itemAt, member, test, variable } from "./evaluate.js";
import { wrongType } from "./expect.js";
import { checkSize, ERROR_WORK, ITEM_WORK, STEP_WORK } from "./limits.js";
import { mergeValues } from "./merge.js";
import { operate } from "./operators.js";
import { Declared } from "./run.js";
import type { Run } from "./run.js";
import type { Scope } from "./scope.js";
import { unknownValue } from "./text.js";
import type { Cause, Value } from "./value.js";

/** Shorter lists are cheaper to copy than to keep track of. */
const LONG_LIST = 128;

// A run is over before most of this code is optimized. Until then, indexed loops are far faster than iterators.
export function execute(block: Block, scope: Scope, run: Run): void {
  const { statements } = block;
  const { doubt } = run;
  run.budget.spend(block.work, block);
  for (let i = 0, statement; (statement = statements[i]); i++) {
    if (doubt) tolerate(statement, doubt, scope, run);
    else step(statement, scope, run);
  }
}

function step(statement: Statement, scope: Scope, run: Run): void {
  switch (statement.kind) {
    case "assignment":
      return assign(statement, scope, run);
    case "condition":
      return branch(statement, scope, run);
    case "call":
      call(statement, scope, run);
  }
}

/** Code that may not run goes on past an error, so that it hides no target. What failed to be set is unknown. */
function tolerate(statement: Statement, doubt: Cause, scope: Scope, run: Run): void {
  if (!(caught(() => step(statement, scope, run)) instanceof SourceError)) return;
  run.budget.spend(ERROR_WORK, statement);
  if (statement.kind === "call" && statement.name === "import") scope.absent ??= doubt;
  if (statement.kind !== "assignment" || statement.operator === "-=") return;
  const { target } = statement;
  scope.set(target.kind === "identifier" ? target.name : target.base.name, unknownValue(doubt, statement));
}

/** Evaluates code that may not run. Undefined if it fails. */
export function inDoubt<T>(cause: Cause, run: Run, compute: () => T): T | undefined {
  const outer = run.doubt;
  run.doubt = cause;
  const result = caught(compute);
  run.doubt = outer;
  if (!(result instanceof SourceError)) return result;
  run.budget.spend(ERROR_WORK, result.at);
  return undefined;
}

/** Runs both ways, each from the same start, and keeps what holds whichever is the real one. */
export function fork(cause: Cause, scope: Scope, run: Run, first: () => void, second?: () => void): void {
  const outer = run.declared;
  const attempt = (way: (() => void) | undefined) => {
    const declared = (run.declared = new Declared(run.budget, outer));
    return { declared, changed: scope.attempt(() => way && inDoubt(cause, run, way)) };
  };
  const a = attempt(first);
  const b = attempt(second);
  run.declared = outer;
  for (const [name, value] of new Map([...b.changed, ...a.changed])) {
    // After `if (!defined(x)) { x = 1 }`, an absent import may have given x any value.
    const before = scope.get(name) ?? (cause.variable === name ? unknownValue(cause, value.at) : undefined);
    const other = (a.changed.has(name) ? b.changed.get(name) : undefined) ?? before;
    run.budget.weigh(value, value.at);
    if (other) run.budget.weigh(other, value.at);
    scope.set(name, mergeValues(value, other, cause));
  }
  outer.addEither(a.declared, b.declared, cause);
}

function branch(node: Condition, scope: Scope, run: Run): void {
  const verdict = test(node.test, scope, run);
  if (verdict === true) execute(node.ifTrue, scope, run);
  else if (verdict === false) otherwise(node, scope, run);
  else {
    fork(
      verdict,
      scope,
      run,
      () => execute(node.ifTrue, scope, run),
      () => otherwise(node, scope, run),
    );
  }
}

function otherwise({ ifFalse }: Condition, scope: Scope, run: Run): void {
  if (ifFalse?.kind === "block") execute(ifFalse, scope, run);
  else if (ifFalse) step(ifFalse, scope, run);
}

function isFilled(value: Value): boolean {
  if (value.kind === "scope") return value.members.size > 0;
  return value.kind === "list" && !value.items.every(doubtOfItem);
}

/** What `node` makes of the value `old`. `old` is asked for only where the operator needs it. */
function assigned(
  node: Assignment,
  old: Value | undefined,
  read: () => Value,
  value: Value,
  run: Run,
): Value {
  if (node.operator !== "=")
    return operate(node.operator === "+=" ? "+" : "-", read(), value, node, run.budget);
  if (old?.kind === value.kind && !old.maybe && !run.doubt && isFilled(old) && isFilled(value)) {
    const help = `add to it, or first set it to ${value.kind === "list" ? "[]" : "{}"}`;
    throw new SourceError(`this replaces a ${value.kind} that is not empty`, node.target, help);
  }
  return value;
}

function assign(node: Assignment, scope: Scope, run: Run): void {
  const { target } = node;
  const value = evaluate(node.value, scope, run);
  if (target.kind === "identifier") assignVariable(node, target, value, scope, run);
  else scope.set(target.base.name, withPart(node, target, value, scope, run));
}

function assignVariable(node: Assignment, target: Identifier, value: Value, scope: Scope, run: Run): void {
  const { name } = target;
  if (node.operator === "=" && value.kind !== "list" && value.kind !== "scope") return scope.set(name, value);
  const appends = node.operator === "+=" && value.kind === "list";
  const unshared = appends ? scope.unsharedItems(name) : undefined;
  if (appends && unshared) {
    run.budget.spend(value.items.length * ITEM_WORK, node);
    checkSize(unshared.length + value.items.length, node);
    for (const item of value.items) unshared.push(item);
    return;
  }
  const result = assigned(node, scope.variables.get(name), () => variable(target, scope, run), value, run);
  if (appends && result.kind === "list" && result.items.length > LONG_LIST) {
    const items = [...result.items];
    scope.setUnshared(name, { ...result, items }, items);
  } else scope.set(name, result);
}

/** The list or scope `target.base`, with one item or member assigned. */
function withPart(node: Assignment, target: Member | Subscript, value: Value, scope: Scope, run: Run): Value {
  const base = variable(target.base, scope, run);
  if (base.kind === "unknown") return base;
  const key = target.kind === "member" ? undefined : evaluate(target.index, scope, run);
  if (key?.kind === "unknown") return unknownValue(key.cause, node);
  const name = target.kind === "member" ? target.name : key?.kind === "string" ? key.value : undefined;
  if (name !== undefined) {
    if (base.kind !== "scope") throw wrongType("a scope", base, target.base);
    run.budget.spend(base.members.size * STEP_WORK, node);
    const result = assigned(node, base.members.get(name), () => member(base, name, target, run), value, run);
    return { ...base, members: new Map(base.members).set(name, result) };
  }
  if (base.kind !== "list") throw wrongType("a list", base, target.base);
  if (key?.kind !== "integer") throw new SourceError("a list's index must be an integer", target);
  run.budget.spend(base.items.length * ITEM_WORK, node);
  const cause = doubtOfLength(base.items);
  if (cause) return unknownValue(cause, node);
  const old = itemAt(base, key, target, run);
  const result = assigned(node, old, () => old, value, run);
  return { ...base, items: base.items.with(Number(key.value), result) };
}
