// This file evaluates GN expressions.
import { SourceError } from "../../model/errors.js";
import type { Span } from "../../model/source.js";
import { nearest } from "../../model/text.js";
import { MAX_VALUE_SIZE, RECORD_WORK, STEP_WORK, tooLarge } from "../limits.js";
import type { Expression, Interpolation, Member, Subscript } from "../syntax/ast.js";
import { itemUncertainty } from "../values/compare.js";
import type { Truth } from "../values/compare.js";
import { expectText, wrongType } from "../values/expect.js";
import { withMaybe } from "../values/merge.js";
import { negate, operate, truthValue } from "../values/operators.js";
import { interpolatedText } from "../values/print.js";
import { concat, isText, oneOf, stringValue, unknownValue } from "../values/text.js";
import { patternOf } from "../values/value.js";
import type { Cause, IntegerValue, ListValue, ScopeValue, Text, Value } from "../values/value.js";
import { call } from "./call.js";
import { execute, runUncertain } from "./execute.js";
import type { FileRun } from "./file-run.js";
import { notDefined, undefinedVariable } from "./names.js";
import { Scope } from "./scope.js";

/**
 * A template's `invoker`. Unlike other scope values, it also exposes the variables of the scopes around the
 * call.
 */
export interface Invoker extends ScopeValue {
  readonly scope: Scope;
}

function isInvoker(value: ScopeValue): value is Invoker {
  return "scope" in value;
}

export function memberOf(value: ScopeValue, name: string): Value | undefined {
  return value.members.get(name) ?? (isInvoker(value) ? value.scope.get(name) : undefined);
}

export function evaluate(node: Expression, scope: Scope, run: FileRun): Value {
  switch (node.kind) {
    case "identifier": {
      // Reading a conditional variable assumes that it is defined, because gn would fail otherwise.
      const value = Scope.find(node.name, scope, undefined) ?? undefinedVariable(node.name, scope, run, node);
      return value.maybe ? withMaybe(value, undefined) : value;
    }
    case "literal":
      return node.value;
    case "list":
      if (node.constant) return node.constant;
      run.work.add(STEP_WORK * (3 + node.items.length), node);
      return { kind: "list", items: evaluateAll(node.items, scope, run), at: node };
    case "interpolation":
      return interpolate(node, scope, run);
    case "member":
      return member(evaluate(node.base, scope, run), node.name, node, run);
    case "subscript":
      return subscript(node, scope, run);
    case "not":
      return truthValue(test(node, scope, run), node);
    case "binary": {
      const { operator, left, right } = node;
      if (operator === "&&" || operator === "||") return truthValue(test(node, scope, run), node);
      const first = evaluate(left, scope, run);
      const second = right.kind === "literal" ? right.value : evaluate(right, scope, run);
      return operate(operator, first, second, node, run.work);
    }
    case "block": {
      run.work.add(RECORD_WORK, node);
      const inner = scope.child();
      execute(node, inner, run);
      return { kind: "scope", members: inner.members(), open: inner.open ?? inner.absent, at: node };
    }
    case "call": {
      const result = call(node, scope, run);
      if (!result) throw new SourceError(`${node.name}() gives no value`, node.head);
      return result;
    }
  }
}

export function evaluateAll(nodes: readonly Expression[], scope: Scope, run: FileRun): Value[] {
  // A copy of `nodes` has the right length from the start, whereas an array that grows reserves room for 17
  // items.
  const values = nodes.slice() as unknown as Value[];
  for (let i = 0, node; (node = nodes[i]); i++)
    values[i] = node.kind === "literal" ? node.value : evaluate(node, scope, run);
  return values;
}

/**
 * Evaluates an expression as a condition. Conditions make up most of a build config, so `!`, `&&` and `||`
 * are evaluated here without allocating values.
 */
export function test(node: Expression, scope: Scope, run: FileRun): Truth {
  if (node.kind === "not") return negate(test(node.operand, scope, run));
  if (node.kind === "binary" && (node.operator === "&&" || node.operator === "||")) {
    const decisive = node.operator === "||";
    const left = test(node.left, scope, run);
    if (left === decisive) return left;
    if (typeof left === "boolean") return test(node.right, scope, run);
    return testUncertain(left, node.right, scope, run) === decisive ? decisive : left;
  }
  const value = evaluate(node, scope, run);
  if (value.kind === "boolean") return value.value;
  if (value.kind === "unknown") return value.cause;
  throw wrongType("a boolean", value, node);
}

function testUncertain(cause: Cause, node: Expression, scope: Scope, run: FileRun): Truth | undefined {
  return runUncertain(cause, run, () => test(node, scope, run));
}

export function member(base: Value, name: string, node: Member | Subscript, run: FileRun): Value {
  if (base.kind === "unknown") return unknownValue(base.cause, node);
  if (base.kind !== "scope") throw wrongType("a scope", base, node.base);
  const value = memberOf(base, name);
  if (value) return withMaybe(value, undefined);
  if (isInvoker(base) && base.scope.absentImport()) return undefinedVariable(name, base.scope, run, node);
  const cause = base.open ?? run.uncertainty;
  if (cause) return unknownValue(cause, node);
  throw notDefined(`${node.base.name}.${name}`, nearest(name, base.members.keys()), node);
}

export function itemAt(list: ListValue, index: IntegerValue, at: Span, run: FileRun): Value {
  const { items } = list;
  const place = Number(index.value);
  // A conditional item at or before the index makes it unknown which item the index selects.
  const first = items.findIndex((item, i) => i > place || itemUncertainty(item));
  run.work.add(Math.min(Math.max(place, 0), items.length) >> 4, at);
  const uncertainItem = first <= place ? items[first] : undefined;
  const cause = uncertainItem && itemUncertainty(uncertainItem);
  if (cause) {
    const candidates = items.slice(first).map((item) => withMaybe(item, undefined));
    run.work.addValue(list, at);
    return candidates.every(isText) ? oneOf(candidates, cause, at) : unknownValue(cause, at);
  }
  const item = items[place];
  if (!item) throw new SourceError(`index ${index.value} is outside a list of ${items.length}`, at);
  return item;
}

function subscript(node: Subscript, scope: Scope, run: FileRun): Value {
  const base = evaluate(node.base, scope, run);
  const index = evaluate(node.index, scope, run);
  if (base.kind === "unknown") return unknownValue(base.cause, node);
  if (index.kind === "unknown") return unknownValue(index.cause, node);
  if (base.kind === "scope") return member(base, patternOf(expectText(index, node.index)), node, run);
  if (base.kind !== "list") throw wrongType("a list or a scope", base, node.base);
  if (index.kind !== "integer") throw wrongType("an integer", index, node.index);
  return itemAt(base, index, node, run);
}

function interpolate(node: Interpolation, scope: Scope, run: FileRun): Text {
  let before: Text | undefined;
  let known = "";
  const { parts } = node;
  for (let i = 0, part; (part = parts[i]) !== undefined; i++) {
    if (typeof part === "string") {
      known += part;
      continue;
    }
    const value = evaluate(part, scope, run);
    if (value.kind === "string") {
      known += value.value;
      if (known.length > MAX_VALUE_SIZE) throw tooLarge(node);
      continue;
    }
    run.work.addValue(value, node);
    const text = interpolatedText(value);
    if (text.kind === "string") known += text.value;
    else {
      const tail = concat(stringValue(known, node), text, node);
      before = before ? concat(before, tail, node) : tail;
      known = "";
      run.work.addValue(before, node);
    }
  }
  if (known.length > MAX_VALUE_SIZE) throw tooLarge(node);
  const last: Text = { kind: "string", value: known, at: node };
  run.work.addValue(last, node);
  return before ? concat(before, last, node) : last;
}
