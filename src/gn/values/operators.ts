import { SourceError } from "../../model/errors.js";
import type { Span } from "../../model/source.js";
import { checkSize, ITEM_WORK } from "../limits.js";
import { doubtOfItem, equal } from "./compare.js";
import type { Verdict } from "./compare.js";
import { describe, itemsOf } from "./expect.js";
import { doubted } from "./merge.js";
import { expanded, source } from "./print.js";
import { concat, isString, isText, unknownValue } from "./text.js";
import type { Text, Value } from "./value.js";
import type { Budget } from "./work.js";

export type BinaryOperator = "+" | "-" | "<" | "<=" | ">" | ">=" | "==" | "!=" | "&&" | "||";

export function verdictValue(verdict: Verdict, at: Span): Value {
  return typeof verdict === "boolean" ? { kind: "boolean", value: verdict, at } : unknownValue(verdict, at);
}

export function negate(verdict: Verdict): Verdict {
  return typeof verdict === "boolean" ? !verdict : verdict;
}

/** The result where the types fit no rule: unknown if an operand is, and otherwise an error. */
function mismatch(operator: string, left: Value, right: Value, at: Span): Value {
  if (left.kind === "unknown") return unknownValue(left.cause, at);
  if (right.kind === "unknown") return unknownValue(right.cause, at);
  const help = left.kind === "list" ? "put a single item in brackets: [ item ]" : undefined;
  throw new SourceError(`\`${operator}\` cannot take ${describe(left)} and ${describe(right)}`, at, help);
}

function areLists(left: Value, right: Value): boolean {
  if (left.kind === "list") return right.kind === "list" || right.kind === "unknown";
  return left.kind === "unknown" && right.kind === "list";
}

function fitsString(value: Value): boolean {
  return isText(value) || value.kind === "integer";
}

function add(left: Value, right: Value, at: Span, budget: Budget): Value {
  if (left.kind === "string" && right.kind === "string") return joinTexts(left, right, at, budget);
  if (areLists(left, right)) {
    const first = itemsOf(left);
    const second = itemsOf(right);
    budget.spend(checkSize(first.length + second.length, at) * ITEM_WORK, at);
    return { kind: "list", items: first.concat(second), at };
  }
  if (left.kind === "integer" && right.kind === "integer") {
    return { kind: "integer", value: BigInt.asIntN(64, left.value + right.value), at };
  }
  if (!(isString(left) && fitsString(right)) && !(fitsString(left) && isString(right)))
    return mismatch("+", left, right, at);
  return joinTexts(expanded(left), expanded(right), at, budget);
}

function joinTexts(left: Text, right: Text, at: Span, budget: Budget): Text {
  const sum = concat(left, right, at);
  budget.weigh(sum, at);
  return sum;
}

/** As in gn, a list inside the list to remove counts as its items. */
function remove(items: readonly Value[], unwanted: Value, at: Span, budget: Budget): readonly Value[] {
  if (unwanted.kind === "list") {
    return unwanted.items.reduce((rest, item) => remove(rest, item, at, budget), items);
  }
  budget.weigh({ kind: "list", items, at }, at);
  const kept: Value[] = [];
  let found = false;
  for (const item of items) {
    const same = equal(item, unwanted);
    found ||= same !== false;
    if (same === false) kept.push(item);
    else if (same !== true) kept.push(doubtOfItem(item) ? item : doubted(item, same));
    else if (unwanted.maybe) kept.push(doubted(item, unwanted.maybe));
  }
  if (found || unwanted.maybe || unwanted.kind === "unknown") return kept;
  throw new SourceError(`${source(unwanted)} cannot be removed, as it is not in the list`, unwanted.at);
}

function subtract(left: Value, right: Value, at: Span, budget: Budget): Value {
  if (areLists(left, right)) {
    budget.weigh(right, at);
    return { kind: "list", items: remove(itemsOf(left), right, at, budget), at };
  }
  if (left.kind !== "integer" || right.kind !== "integer") return mismatch("-", left, right, at);
  return { kind: "integer", value: BigInt.asIntN(64, left.value - right.value), at };
}

/** Every binary operator but the two that may skip their right side. */
export function operate(
  operator: Exclude<BinaryOperator, "&&" | "||">,
  left: Value,
  right: Value,
  at: Span,
  budget: Budget,
): Value {
  if (operator === "+") return add(left, right, at, budget);
  if (operator === "-") return subtract(left, right, at, budget);
  if (operator === "==" || operator === "!=") {
    if (left.kind === "string" && right.kind === "string") {
      budget.weigh(right, at);
      return { kind: "boolean", value: (left.value === right.value) === (operator === "=="), at };
    }
    budget.weigh(left, at);
    budget.weigh(right, at);
    const same = equal(left, right);
    return verdictValue(operator === "==" ? same : negate(same), at);
  }
  if (left.kind !== "integer" || right.kind !== "integer") return mismatch(operator, left, right, at);
  if (left.value === right.value) return verdictValue(operator.endsWith("="), at);
  return verdictValue(left.value < right.value === operator.startsWith("<"), at);
}
