// Evaluates expressions.
import type { ExpressionNode, Expression, Field, FunctionSyntax } from "../syntax/ast.js";
import { Str } from "../values/str.js";
import {
  Dict,
  fromTruth,
  Instance,
  list,
  not,
  Scope,
  Seq,
  UnknownValue,
  valueOf,
  type Item,
  type Truth,
  type Value,
} from "../values/values.js";
import { getAttribute } from "./attributes.js";
import { Call, Unmodelled } from "./call.js";
import { unpackingCall, plainCall } from "./calls/arguments.js";
import { unknownResult } from "./candidates.js";
import { Func } from "./code-values.js";
import type { Machine } from "./machine.js";
import { compare, truthOf } from "./operations/compare.js";
import { put, setOf, update } from "./operations/dicts.js";
import { converted, formatValue } from "./operations/format.js";
import { guardOf, itemsOf, iterate, boundedConcat, originOf } from "./operations/items.js";
import { binary, unary } from "./operations/operators.js";
import { getItem, getSlice } from "./operations/subscripts.js";
import { failure } from "./raised.js";
import { assign, setVariable } from "./statements/assign.js";

export function evaluate(m: Machine, node: Expression, scope: Scope): Value {
  switch (node.kind) {
    case "constant":
      return node.value;
    case "name":
      return variable(m, node, scope);
    case "attribute": {
      const owner = evaluate(m, node.owner, scope);
      const held = owner instanceof Instance ? owner.names.data.get(node.name) : undefined;
      if (held !== undefined && !(held instanceof UnknownValue)) return held;
      return getAttribute(new Call(m, node.at), owner, node.name);
    }
    case "call":
      return node.isPlain ? plainCall(m, node, scope) : unpackingCall(m, node, scope);
    default:
      m.countSteps(1);
      return compound(new Call(m, node.at), node, scope);
  }
}

export function test(m: Machine, node: Expression, scope: Scope): Truth {
  const value = evaluate(m, node, scope);
  return typeof value === "boolean" ? value : truthOf(new Call(m, node.at), value);
}

/** Applies an operation to each pair of values that its operands may have. */
export function apply(m: Machine, a: Value, b: Value, operation: (a: Value, b: Value) => Value): Value {
  if (!(a instanceof UnknownValue) && !(b instanceof UnknownValue)) return applyOnce(m, a, b, operation);
  return m.mapOptions(a, (left) => m.mapOptions(b, (right) => applyOnce(m, left, right, operation)));
}

function applyOnce(m: Machine, a: Value, b: Value, operation: (a: Value, b: Value) => Value): Value {
  try {
    return operation(a, b);
  } catch (error) {
    if (error instanceof Unmodelled) return unknownResult(m, error.cause, [a, b]);
    throw error;
  }
}

function compound(call: Call, node: Expression, scope: Scope): Value {
  const { m } = call;
  const value = (inner: Expression) => evaluate(m, inner, scope);
  switch (node.kind) {
    case "template":
      return template(call, node.parts, scope);
    case "index": {
      const owner = value(node.owner);
      if (node.key.kind !== "slice")
        return apply(m, owner, value(node.key), (it, key) => getItem(call, it, key));
      const bounds = boundsOf(m, node.key, scope);
      return apply(m, owner, null, (it) => getSlice(call, it, bounds));
    }
    case "binary":
      return apply(m, value(node.left), value(node.right), (a, b) => binary(call, node.operator, a, b));
    case "unary":
      if (node.operator === "not") return fromTruth(not(test(m, node.operand, scope)));
      return apply(m, value(node.operand), null, (it) => unary(call, node.operator, it));
    case "and":
    case "or": {
      const left = value(node.left);
      const truth = truthOf(call, left);
      return m.choose(
        node.kind === "or" ? truth : not(truth),
        () => m.narrow(left),
        () => value(node.right),
      );
    }
    case "compare":
      return compareChain(call, node, scope, 0, value(node.operands[0] ?? node));
    case "choice":
      return m.choose(
        test(m, node.test, scope),
        () => value(node.yes),
        () => value(node.no),
      );
    case "lambda":
      return define(m, node.syntax, scope);
    case "list":
    case "tuple":
      return new Seq(node.kind, evaluateItems(call, node.items, scope), node.at);
    case "set":
      return setOf(call, evaluateItems(call, node.items, scope), node.at);
    case "dict": {
      const dict = new Dict("dict");
      for (const pair of node.pairs) {
        if (pair.key) put(call, dict, value(pair.key), value(pair.value));
        else m.mapOptions(value(pair.value), (source) => (update(call, dict, source), null));
      }
      return dict;
    }
    case "comprehension":
      return comprehension(call, node, scope);
    case "walrus": {
      const result = value(node.value);
      let home = scope;
      while (home.kind === "comprehension" && home.parent) home = home.parent;
      setVariable(m, home, node.name, result);
      return result;
    }
    case "yield": {
      const result = node.value ? value(node.value) : null;
      const onYield = m.frames.at(-1)?.onYield;
      for (const item of node.from ? itemsOf(call, result) : [result])
        m.when(guardOf(item) ?? true, () => onYield?.(valueOf(item)));
      return null;
    }
    default:
      return new UnknownValue(
        node.kind === "unmodelled" ? { reason: `${node.what} is not modelled`, at: node.at } : call.cause(),
      );
  }
}

function variable(m: Machine, { name, at }: ExpressionNode<"name">, scope: Scope): Value {
  let incomplete;
  for (let home: Scope | undefined = scope.outer?.get(name) ?? scope; home; home = home.parent) {
    const value = home.data.get(name);
    if (value !== undefined) return value instanceof UnknownValue ? m.narrow(value) : value;
    incomplete ??= home.incomplete;
  }
  const value = m.library.builtin(name, at);
  if (value !== undefined) return value;
  if (incomplete) return new UnknownValue(incomplete, undefined, true);
  throw failure(m, "NameError", `name '${name}' is not defined`, at);
}

export function boundsOf(m: Machine, { bounds }: ExpressionNode<"slice">, scope: Scope): Value[] {
  return bounds.map((bound) => (bound ? evaluate(m, bound, scope) : null));
}

export function define(m: Machine, syntax: FunctionSyntax, scope: Scope): Func {
  const defaults = syntax.parameters.map(({ fallback }) => fallback && evaluate(m, fallback, scope));
  // In Python, a method does not see the variables of its class's body.
  return new Func(syntax, scope.kind === "class" ? (scope.parent ?? scope) : scope, defaults);
}

/** Evaluates the items of a list, tuple, set or argument list, and unpacks the starred items. */
export function evaluateItems(call: Call, nodes: readonly Expression[], scope: Scope): Item[] {
  const items: Item[] = [];
  call.m.countSteps(nodes.length);
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Expression;
    if (node.kind !== "star") items.push(evaluate(call.m, node, scope));
    else for (const item of itemsOf(call, evaluate(call.m, node.value, scope))) items.push(item);
  }
  return items;
}

function compareChain(
  call: Call,
  node: ExpressionNode<"compare">,
  scope: Scope,
  index: number,
  left: Value,
): Value {
  const { m } = call;
  const right = evaluate(m, node.operands[index + 1] ?? node, scope);
  const result = apply(m, left, right, (a, b) => fromTruth(compare(call, node.operators[index] ?? "", a, b)));
  if (index + 1 === node.operators.length) return result;
  return m.choose(
    truthOf(call, result),
    () => compareChain(call, node, scope, index + 1, right),
    () => false,
  );
}

function template(call: Call, parts: readonly (Str | Field)[], scope: Scope): Value {
  const { m } = call;
  let result: Value = new Str([]);
  for (const part of parts) {
    const text =
      part instanceof Str
        ? part
        : apply(m, evaluate(m, part.value, scope), template(call, part.spec, scope), (value, spec) =>
            formatValue(call, converted(call, value, part.conversion), call.asText(spec)),
          );
    result = apply(m, result, text, (a, b) => boundedConcat(call, [call.asStr(a), call.asStr(b)]));
  }
  return result;
}

function comprehension(call: Call, node: ExpressionNode<"comprehension">, outer: Scope): Value {
  const { m } = call;
  const scope = new Scope(outer, "comprehension");
  const made = list([]);
  let origin: Seq["at"];
  const run = (depth: number): void => {
    const clause = node.clauses[depth];
    if (!clause) {
      const value = evaluate(m, node.item, scope);
      m.edit(made).push(value);
    } else if (!clause.target) m.when(test(m, clause.test, scope), () => run(depth + 1));
    else {
      const source = evaluate(m, clause.source, scope);
      origin ??= originOf(source);
      for (const item of iterate(call, source)) {
        m.countSteps(1);
        m.when(guardOf(item) ?? true, () => {
          assign(m, clause.target, valueOf(item), scope);
          run(depth + 1);
        });
      }
    }
  };
  run(0);
  // The result keeps the source list's origin only if it passes the items on, at most trimmed or with line ends
  // added.
  const at = keepsItems(node) ? origin : undefined;
  if (node.type === "set") return setOf(call, made.data, at);
  if (node.type !== "dict") return new Seq(node.type, made.copy(), at);
  const dict = new Dict("dict");
  update(call, dict, made);
  return dict;
}

function keepsItems({ item }: ExpressionNode<"comprehension">): boolean {
  const { file, start, end } = item.at;
  return item.kind === "name" || /\\n|linesep|^(str|\w+\.strip)\(/.test(file.text.slice(start, end));
}
