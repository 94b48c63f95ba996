// This file implements GN's operators on values that may be unknown.
import { SourceError } from "../../model/errors.js";
import type { Span } from "../../model/source.js";
import { checkSize, ITEM_WORK } from "../limits.js";
import { itemUncertainty, equal } from "./compare.js";
import type { Truth } from "./compare.js";
import { describe, itemsOf } from "./expect.js";
import { asConditional } from "./merge.js";
import { interpolatedText, sourceText } from "./print.js";
import { concat, isString, isText, unknownValue } from "./text.js";
import type { Text, Value } from "./value.js";
import type { WorkCounter } from "./work.js";

export type BinaryOperator = "+" | "-" | "<" | "<=" | ">" | ">=" | "==" | "!=" | "&&" | "||";

export function truthValue(truth: Truth, at: Span): Value {
  return typeof truth === "boolean" ? { kind: "boolean", value: truth, at } : unknownValue(truth, at);
}

export function negate(truth: Truth): Truth {
  return typeof truth === "boolean" ? !truth : truth;
}

/**
 * Handles operands whose types the operator does not accept. Returns an unknown value when an operand is
 * unknown, and throws otherwise.
 */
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

function add(left: Value, right: Value, at: Span, work: WorkCounter): Value {
  if (left.kind === "string" && right.kind === "string") return joinTexts(left, right, at, work);
  if (areLists(left, right)) {
    const first = itemsOf(left);
    const second = itemsOf(right);
    work.add(checkSize(first.length + second.length, at) * ITEM_WORK, at);
    return { kind: "list", items: first.concat(second), at };
  }
  if (left.kind === "integer" && right.kind === "integer") {
    return { kind: "integer", value: BigInt.asIntN(64, left.value + right.value), at };
  }
  if (!(isString(left) && fitsString(right)) && !(fitsString(left) && isString(right)))
    return mismatch("+", left, right, at);
  return joinTexts(interpolatedText(left), interpolatedText(right), at, work);
}

function joinTexts(left: Text, right: Text, at: Span, work: WorkCounter): Text {
  const sum = concat(left, right, at);
  work.addValue(sum, at);
  return sum;
}

/** Returns `items` without `unwanted`. As in gn, a list nested in `unwanted` is treated as its items. */
function remove(items: readonly Value[], unwanted: Value, at: Span, work: WorkCounter): readonly Value[] {
  if (unwanted.kind === "list") {
    return unwanted.items.reduce((rest, item) => remove(rest, item, at, work), items);
  }
  work.addValue({ kind: "list", items, at }, at);
  const kept: Value[] = [];
  let found = false;
  for (const item of items) {
    const same = equal(item, unwanted);
    found ||= same !== false;
    if (same === false) kept.push(item);
    else if (same !== true) kept.push(itemUncertainty(item) ? item : asConditional(item, same));
    else if (unwanted.maybe) kept.push(asConditional(item, unwanted.maybe));
  }
  if (found || unwanted.maybe || unwanted.kind === "unknown") return kept;
  throw new SourceError(`${sourceText(unwanted)} cannot be removed, as it is not in the list`, unwanted.at);
}

function subtract(left: Value, right: Value, at: Span, work: WorkCounter): Value {
  if (areLists(left, right)) {
    work.addValue(right, at);
    return { kind: "list", items: remove(itemsOf(left), right, at, work), at };
  }
  if (left.kind !== "integer" || right.kind !== "integer") return mismatch("-", left, right, at);
  return { kind: "integer", value: BigInt.asIntN(64, left.value - right.value), at };
}

/** Applies any binary operator except `&&` and `||`, which may skip their right operand. */
export function operate(
  operator: Exclude<BinaryOperator, "&&" | "||">,
  left: Value,
  right: Value,
  at: Span,
  work: WorkCounter,
): Value {
  if (operator === "+") return add(left, right, at, work);
  if (operator === "-") return subtract(left, right, at, work);
  if (operator === "==" || operator === "!=") {
    if (left.kind === "string" && right.kind === "string") {
      work.addValue(right, at);
      return { kind: "boolean", value: (left.value === right.value) === (operator === "=="), at };
    }
    work.addValue(left, at);
    work.addValue(right, at);
    const same = equal(left, right);
    return truthValue(operator === "==" ? same : negate(same), at);
  }
  if (left.kind !== "integer" || right.kind !== "integer") return mismatch(operator, left, right, at);
  if (left.value === right.value) return truthValue(operator.endsWith("="), at);
  return truthValue(left.value < right.value === operator.startsWith("<"), at);
}
