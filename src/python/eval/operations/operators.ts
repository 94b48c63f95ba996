// Implements arithmetic, and the operators of strings, lists, sets and paths.
import { numberOf, pathOf, typeName } from "../../values/inspect.js";
import { hole, Str } from "../../values/str.js";
import { Dict, Float, not, Seq, unknownItems, UnknownValue, type Value } from "../../values/values.js";
import { callMethod } from "../attributes.js";
import type { Call } from "../call.js";
import { every } from "./compare.js";
import { lookUp, put, update } from "./dicts.js";
import { percentFormat } from "./format.js";
import { itemsOf, boundedConcat } from "./items.js";

/** Checks that an integer is exact. Python's integers have no limit, but here one beyond 2⁵³ is unknown. */
export function integer(call: Call, value: number): number {
  if (!Number.isSafeInteger(value)) throw call.unmodelled();
  return value + 0;
}

/** Returns a zero with the sign of `value`. The sign shows when a float is printed. */
function zeroLike(value: number): number {
  return value < 0 || Object.is(value, -0) ? -0 : 0;
}

/** Returns the remainder with the sign of the divisor, as Python does. */
function floorRemainder(a: number, b: number): number {
  const rest = a % b;
  return rest === 0 ? zeroLike(b) : rest < 0 === b < 0 ? rest : rest + b;
}

/** Divides in the same order of steps as Python, because another order rounds large numbers differently. */
function floorQuotient(a: number, b: number): number {
  const rest = a % b;
  const quotient = (a - rest) / b - (rest !== 0 && rest < 0 !== b < 0 ? 1 : 0);
  const floor = Math.floor(quotient);
  return (quotient - floor > 0.5 ? floor + 1 : floor) || zeroLike(a / b);
}

function arithmetic(call: Call, operator: string, a: number, b: number, isFloat: boolean): Value {
  const result = (value: number) => (isFloat ? new Float(value) : integer(call, value));
  if (b === 0 && ["/", "//", "%"].includes(operator))
    throw call.error("ZeroDivisionError", "division by zero");
  switch (operator) {
    case "+":
      return result(a + b);
    case "-":
      return result(a - b);
    case "*":
      return result(a * b);
    case "/":
      return new Float(a / b);
    case "//":
      return result(floorQuotient(a, b));
    case "%":
      return result(floorRemainder(a, b));
    case "**":
      if (!Number.isFinite(a ** b)) break;
      return b < 0 ? new Float(a ** b) : result(a ** b);
  }
  if (isFloat || (b < 0 && /[<>]/.test(operator))) throw call.unmodelled();
  if (operator === "<<") return result(a * 2 ** b);
  if (operator === ">>") return result(Math.floor(a / 2 ** Math.min(b, 64)));
  const [x, y] = [BigInt(a), BigInt(b)];
  if (!"&|^".includes(operator)) throw call.unmodelled();
  return result(Number(operator === "&" ? x & y : operator === "|" ? x | y : x ^ y));
}

export function setOperation(call: Call, operator: string, a: Dict, b: Dict): Dict {
  const result = new Dict(a.type, new Map(), a.at);
  const keep = (from: Dict, other: Dict, wanted: boolean) => {
    call.m.countSteps(from.data.size);
    for (const { key, maybe } of from.data.values()) {
      const { present } = lookUp(call, other, key);
      const kept = every([maybe ?? true, wanted ? present : not(present)], (truth) => truth);
      if (kept !== false) put(call, result, key, null, kept === true ? undefined : kept);
    }
  };
  if (operator === "|") for (const source of [a, b]) update(call, result, source);
  else keep(a, b, operator === "&");
  if (operator === "^") keep(b, a, false);
  return result;
}

function repeat(call: Call, value: Str | Seq, times: number): Value {
  const size = value instanceof Str ? value.text.length : value.data.length;
  const count = size === 0 ? 0 : Math.max(0, times);
  if (value instanceof Str) {
    call.m.countTextSteps(size * count * (value.cause ? 32 : 1));
    return value.derive(value.text.repeat(count));
  }
  call.m.countSteps(size * count);
  return new Seq(value.type, Array.from({ length: count }, () => value.data).flat(), value.at);
}

const METHODS = new Map([
  ["+", "__add__"],
  ["-", "__sub__"],
  ["*", "__mul__"],
  ["/", "__truediv__"],
  ["|", "__or__"],
  ["&", "__and__"],
  ["^", "__xor__"],
]);

export function binary(call: Call, operator: string, a: Value, b: Value): Value {
  if (operator === "+") {
    if (a instanceof Str && b instanceof Str) return boundedConcat(call, [a, b]);
    if (a instanceof Str && b instanceof UnknownValue) return boundedConcat(call, [a, hole(b.cause)]);
    if (a instanceof UnknownValue && b instanceof Str)
      return boundedConcat(call, [hole(a.cause, b.isBytes), b]);
    if (a instanceof Seq && (b instanceof UnknownValue || (b instanceof Seq && b.type === a.type))) {
      return new Seq(
        a.type,
        [...itemsOf(call, a), ...itemsOf(call, b)],
        a.at ?? (b instanceof Seq ? b.at : undefined),
      );
    }
    if (a instanceof UnknownValue && b instanceof Seq)
      return new Seq(b.type, [unknownItems(a.cause), ...itemsOf(call, b)], b.at);
    const isPlain = (value: Value) =>
      value === null ||
      typeof value !== "object" ||
      value instanceof Str ||
      (value instanceof Seq && value.type === "list") ||
      pathOf(value) !== undefined;
    if (isPlain(a) && isPlain(b) && (numberOf(a) === undefined || numberOf(b) === undefined)) {
      throw call.error("TypeError", `cannot add ${typeName(b)} to ${typeName(a)}`);
    }
  }
  if (operator === "%" && a instanceof Str) return percentFormat(call, a, b);
  const [x, y] = [numberOf(a), numberOf(b)];
  if (x !== undefined && y !== undefined) {
    const result = arithmetic(call, operator, x, y, a instanceof Float || b instanceof Float);
    return typeof a === "boolean" && typeof b === "boolean" && "&|^".includes(operator)
      ? result === 1
      : result;
  }
  if (operator === "*" && !(a instanceof Float) && !(b instanceof Float)) {
    if (y !== undefined && (a instanceof Str || a instanceof Seq)) return repeat(call, a, y);
    if (x !== undefined && (b instanceof Str || b instanceof Seq)) return repeat(call, b, x);
  }
  if (operator === "/" && (pathOf(a) ?? pathOf(b))) return call.m.library.joinPaths(call.with([a, b]));
  if (
    a instanceof Dict &&
    b instanceof Dict &&
    a.type === b.type &&
    (a.type === "set" ? "|&-^" : "|").includes(operator)
  ) {
    return setOperation(call, operator, a, b);
  }
  const own = callMethod(call, a, METHODS.get(operator) ?? "", b);
  return own === undefined ? call.unknown(a, b) : own;
}

export function unary(call: Call, operator: string, value: Value): Value {
  if (value instanceof Float && operator !== "~") return operator === "-" ? new Float(-value.value) : value;
  const number = call.with([value]).int(0);
  return integer(call, operator === "-" ? -number : operator === "~" ? -number - 1 : number);
}
