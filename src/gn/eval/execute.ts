// Statements.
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
import { doubtOfItem, doubtOfLength } from "../values/compare.js";
import { wrongType } from "../values/expect.js";
import { mergeValues } from "../values/merge.js";
import { operate } from "../values/operators.js";
import { unknownValue } from "../values/text.js";
import type { Cause, Value } from "../values/value.js";
import { call } from "./call.js";
import { evaluate, itemAt, member, test } from "./evaluate.js";
import { Declared } from "./file-run.js";
import type { Declarations, Run } from "./file-run.js";
import type { Scope } from "./scope.js";

/** Shorter lists are cheaper to copy than to keep track of. */
const LONG_LIST = 128;

// A run is over before most of this code is optimized. Until then every call counts, a closure makes its function
// allocate on entry, and indexed loops are far faster than iterators.
export function execute(block: Block, scope: Scope, run: Run): void {
  const { statements } = block;
  const { doubt } = run;
  run.budget.spend(block.work, block);
  for (let i = 0, statement; (statement = statements[i]); i++) {
    try {
      if (statement.kind === "assignment") assign(statement, scope, run);
      else if (statement.kind === "call") call(statement, scope, run);
      else branch(statement, scope, run);
    } catch (error) {
      if (!doubt || !(error instanceof SourceError)) throw error;
      tolerate(statement, doubt, scope, run);
    }
  }
}

/** Code that may not run goes on past an error, so that it hides no target. What failed to be set is unknown. */
function tolerate(statement: Statement, doubt: Cause, scope: Scope, run: Run): void {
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
  const a = attempt(first, cause, scope, run);
  const b = second ? attempt(second, cause, scope, run) : NO_EFFECTS;
  const keep = (value: Value, name: string, fromOther: Value | undefined) => {
    // After `if (!defined(x)) { x = 1 }`, an absent import may have given x any value.
    const other =
      fromOther ?? scope.get(name) ?? (cause.variable === name ? unknownValue(cause, value.at) : undefined);
    run.budget.weigh(value, value.at);
    if (other) run.budget.weigh(other, value.at);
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

function attempt(way: () => void, cause: Cause, scope: Scope, run: Run): Effects {
  const outer = run.declared;
  const declared = (run.declared = new Declared(run.budget, outer));
  const changed = scope.attempt(() => inDoubt(cause, run, way));
  run.declared = outer;
  return { declared, changed };
}

function branch(first: Condition, scope: Scope, run: Run): void {
  let node: Condition["ifFalse"] = first;
  while (node?.kind === "condition") {
    const verdict = test(node.test, scope, run);
    if (typeof verdict !== "boolean") return branchBothWays(verdict, node, scope, run);
    node = verdict ? node.ifTrue : node.ifFalse;
  }
  if (node) execute(node, scope, run);
}

function branchBothWays(cause: Cause, { ifTrue, ifFalse }: Condition, scope: Scope, run: Run): void {
  const take = (way: Block | Condition) => () =>
    way.kind === "block" ? execute(way, scope, run) : branch(way, scope, run);
  fork(cause, scope, run, take(ifTrue), ifFalse && take(ifFalse));
}

function isFilled(value: Value): boolean {
  if (value.kind === "scope") return value.members.size > 0;
  return value.kind === "list" && !value.items.every(doubtOfItem);
}

/** What `node` makes of the value `old`, which must be defined unless the operator is `=`. */
function assigned(node: Assignment, old: Value | undefined, value: Value, run: Run): Value {
  if (old && node.operator !== "=")
    return operate(node.operator === "+=" ? "+" : "-", old, value, node, run.budget);
  if (old?.kind === value.kind && !old.maybe && !run.doubt && isFilled(old) && isFilled(value)) {
    const help = `add to it, or first set it to ${value.kind === "list" ? "[]" : "{}"}`;
    throw new SourceError(`this replaces a ${value.kind} that is not empty`, node.target, help);
  }
  return value;
}

function assign(node: Assignment, scope: Scope, run: Run): void {
  const { target, value: given } = node;
  const value = given.kind === "literal" ? given.value : evaluate(given, scope, run);
  if (target.kind !== "identifier") scope.set(target.base.name, withPart(node, target, value, scope, run));
  else if (node.operator !== "=") update(node, target, value, scope, run);
  else {
    const old =
      value.kind === "list" || value.kind === "scope" ? scope.variables.get(target.name) : undefined;
    scope.set(target.name, old ? assigned(node, old, value, run) : value);
  }
}

function update(node: Assignment, target: Identifier, value: Value, scope: Scope, run: Run): void {
  const { name } = target;
  const appends = node.operator === "+=" && value.kind === "list";
  const unshared = appends ? scope.unsharedItems(name) : undefined;
  if (appends && unshared) {
    run.budget.spend(value.items.length * ITEM_WORK, node);
    checkSize(unshared.length + value.items.length, node);
    for (const item of value.items) unshared.push(item);
    return;
  }
  const result = assigned(node, evaluate(target, scope, run), value, run);
  if (appends && result.kind === "list" && result.items.length > LONG_LIST) {
    const items = [...result.items];
    scope.setUnshared(name, { ...result, items }, items);
  } else scope.set(name, result);
}

/** The list or scope `target.base`, with one item or member assigned. */
function withPart(node: Assignment, target: Member | Subscript, value: Value, scope: Scope, run: Run): Value {
  const base = evaluate(target.base, scope, run);
  if (base.kind === "unknown") return base;
  const key = target.kind === "member" ? undefined : evaluate(target.index, scope, run);
  if (key?.kind === "unknown") return unknownValue(key.cause, node);
  const name = target.kind === "member" ? target.name : key?.kind === "string" ? key.value : undefined;
  if (name !== undefined) {
    if (base.kind !== "scope") throw wrongType("a scope", base, target.base);
    run.budget.spend(base.members.size * STEP_WORK, node);
    const old = node.operator === "=" ? base.members.get(name) : member(base, name, target, run);
    const result = assigned(node, old, value, run);
    return { ...base, members: new Map(base.members).set(name, result) };
  }
  if (base.kind !== "list") throw wrongType("a list", base, target.base);
  if (key?.kind !== "integer") throw new SourceError("a list's index must be an integer", target);
  run.budget.spend(base.items.length * ITEM_WORK, node);
  const cause = doubtOfLength(base.items);
  if (cause) return unknownValue(cause, node);
  const result = assigned(node, itemAt(base, key, target, run), value, run);
  return { ...base, items: base.items.with(Number(key.value), result) };
}
