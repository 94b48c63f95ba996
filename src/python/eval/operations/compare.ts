// Implements truth, equality, order, membership and `isinstance`.
import { compareText } from "../../../model/text.js";
import { newGuard, opposite } from "../../values/heap.js";
import { causeOf, numberOf, pathOf, typeName } from "../../values/inspect.js";
import { HOLE, mayEqual, Str } from "../../values/str.js";
import {
  Class,
  Dict,
  Float,
  Instance,
  instanceOf,
  Maybe,
  not,
  Seq,
  tuple,
  UnknownValue,
  valueOf,
  type Item,
  type Truth,
  type Value,
} from "../../values/values.js";
import { callMethod } from "../attributes.js";
import type { Call } from "../call.js";
import { Builtin, Native } from "../code-values.js";
import { hashOf, lookUp } from "./dicts.js";
import { itemsOf } from "./items.js";

export function truthOf(call: Call, value: Value): Truth {
  if (typeof value !== "object" || value === null) return Boolean(value);
  if (value instanceof Str)
    return value.cause && !value.text.replaceAll(HOLE, "") ? newGuard(value.cause) : value.text !== "";
  if (value instanceof UnknownValue) {
    const narrowed = call.m.narrow(value);
    if (narrowed !== value) return truthOf(call, narrowed);
    if (!value.options) return call.m.decide(value.guard);
    const { guard } = value.options;
    const [yes, no] = [truthOf(call, value.options.yes), truthOf(call, value.options.no)];
    if (yes === no) return yes;
    if (typeof yes === "boolean" && typeof no === "boolean") return yes ? guard : opposite(guard);
    return call.m.decide(value.guard);
  }
  if (value instanceof Seq) {
    if (value.at) call.m.onListRead?.(value.at);
    return (
      value.type === "iterator" ||
      some(value.data, (item) => (item instanceof Maybe ? call.m.decide(item.guard) : true))
    );
  }
  if (value instanceof Dict) return some(value.data.values(), ({ maybe }) => call.m.decide(maybe ?? true));
  if (value instanceof Instance) {
    const result = callMethod(call, value, "__bool__") ?? callMethod(call, value, "__len__");
    return result === undefined || truthOf(call, result);
  }
  return !(value instanceof Float) || value.value !== 0;
}

export function some<T>(items: Iterable<T>, test: (item: T) => Truth): Truth {
  let result: Truth = false;
  for (const item of items) {
    const truth = test(item);
    if (truth === true) return true;
    if (truth !== false) result = result === false ? truth : newGuard(truth);
  }
  return result;
}

export function every<T>(items: Iterable<T>, test: (item: T) => Truth): Truth {
  return not(some(items, (item) => not(test(item))));
}

/** Tells whether an item is present and passes a test. */
export function itemPasses(call: Call, item: Item, test: (value: Value) => Truth): Truth {
  if (!(item instanceof Maybe)) return test(item);
  return every([call.m.decide(item.guard), test(item.value)], (truth) => truth);
}

function isNamedTuple(value: Value): boolean {
  return value instanceof Instance && value.type.extends("tuple");
}

/** Returns the fields of a dataclass or named tuple as a tuple. Any other value is returned as it is. */
export function asTuple(value: Value): Value {
  const fields =
    value instanceof Instance
      ? value.type.fields?.map((name) => value.names.data.get(name) ?? null)
      : undefined;
  return fields ? tuple(fields) : value;
}

export function equal(call: Call, a: Value, b: Value): Truth {
  if (a instanceof Str && b instanceof Str) {
    const cause = a.cause ?? b.cause;
    if (a.isBytes !== b.isBytes) return false;
    return cause ? a === b || (mayEqual(a, b) && newGuard(cause)) : a.text === b.text;
  }
  if (a === b) return true;
  if (a instanceof UnknownValue) return newGuard(a.cause);
  if (b instanceof UnknownValue) return newGuard(b.cause);
  if (a === null || b === null) return false;
  const number = numberOf(a);
  if (number !== undefined) return number === numberOf(b);
  if (isNamedTuple(a) || isNamedTuple(b)) [a, b] = [asTuple(a), asTuple(b)];
  if (a instanceof Seq && b instanceof Seq && a.type === b.type) {
    call.m.countSteps(a.data.length);
    const conditional = [...a.data, ...b.data].find((item) => item instanceof Maybe);
    if (conditional) return newGuard(conditional.guard);
    const same = ([index, item]: [number, Item]) =>
      equal(call, valueOf(item), valueOf(b.data[index] ?? null));
    return a.data.length === b.data.length && every(a.data.entries(), same);
  }
  if (a instanceof Dict && b instanceof Dict && a.type === b.type) {
    return every([isSubset(call, a, b), isSubset(call, b, a)], (truth) => truth);
  }
  if (a instanceof Instance) {
    const result = callMethod(call, a, "__eq__", b);
    if (result !== undefined) return truthOf(call, result);
    if (!a.type.fields || !(b instanceof Instance) || a.type !== b.type) return false;
    return equal(call, asTuple(a), asTuple(b));
  }
  const [left, right] = [pathOf(a), pathOf(b)];
  if (left && right) return equal(call, left, right);
  // Equality is not modelled for library objects such as `sys.version_info` or a long range.
  if (a instanceof Native && !left && !(b instanceof Builtin)) return newGuard(call.cause());
  return false;
}

/** Tells whether `b` has every key of `a`, with the same value. */
function isSubset(call: Call, a: Dict, b: Dict): Truth {
  call.m.countSteps(a.data.size);
  return every(a.data.values(), ({ key, value, maybe }) => {
    const { slot, present } = lookUp(call, b, key);
    const truth = slot && present === true ? equal(call, value, slot.value) : present;
    return truth !== true && maybe ? newGuard(maybe) : truth;
  });
}

function isLess(call: Call, a: Value, b: Value): boolean {
  return call.with([callMethod(call, a, "__lt__", b) ?? call.unknown()]).flag(0);
}

/** Returns a negative number when `a` sorts first. Throws `Unmodelled` when the order is not known. */
export function order(call: Call, a: Value, b: Value): number {
  const [x, y] = [numberOf(a), numberOf(b)];
  if (x !== undefined && y !== undefined) return x === y ? 0 : x - y;
  const [left, right] = [pathOf(a), pathOf(b)];
  if (left && right && !left.cause && !right.cause) {
    return compareText(left.text.replaceAll("/", "\0"), right.text.replaceAll("/", "\0"));
  }
  if (a instanceof Str && b instanceof Str && !a.cause && !b.cause) {
    // Python orders by code point, as UTF-8 does and UTF-16 does not.
    const astral = /[\uD800-\uDFFF]/.test(a.text + b.text);
    return astral ? Buffer.compare(Buffer.from(a.text), Buffer.from(b.text)) : compareText(a.text, b.text);
  }
  if (a instanceof Instance && a.type.find("__lt__"))
    return isLess(call, a, b) ? -1 : Number(isLess(call, b, a));
  [a, b] = [asTuple(a), asTuple(b)];
  if (!(a instanceof Seq && b instanceof Seq && a.type === b.type)) throw call.unmodelled(a, b);
  call.m.countSteps(a.data.length + b.data.length);
  const others = call.certain(b.data);
  for (const [index, item] of call.certain(a.data).entries()) {
    const other = others[index];
    if (other === undefined) break;
    if (equal(call, item, other) !== true) return order(call, item, other);
  }
  return a.data.length - others.length;
}

export function contains(call: Call, container: Value, value: Value): Truth {
  if (container instanceof Dict) return lookUp(call, container, value).present;
  if (container instanceof Str) {
    if (!(value instanceof Str) || value.cause) return newGuard(call.cause(value));
    call.m.countTextSteps(container.text.length);
    return container.text.includes(value.text) || (container.cause ? newGuard(container.cause) : false);
  }
  const own =
    container instanceof Native
      ? container.behaviour.contains?.(value, call)
      : callMethod(call, container, "__contains__", value);
  if (own !== undefined) return truthOf(call, own);
  return some(itemsOf(call, container), (item) => itemPasses(call, item, (it) => equal(call, it, value)));
}

function same(call: Call, a: Value, b: Value): Truth {
  if (a === b) return true;
  if (a instanceof UnknownValue || b instanceof UnknownValue) return newGuard(causeOf(a) ?? call.cause(b));
  // Whether two equal strings are the same object depends on the interpreter.
  return a instanceof Str && b instanceof Str && hashOf(a) === hashOf(b) && newGuard(call.cause());
}

export function compare(call: Call, operator: string, a: Value, b: Value): Truth {
  switch (operator) {
    case "==":
      return equal(call, a, b);
    case "!=":
      return not(equal(call, a, b));
    case "is":
      return same(call, a, b);
    case "is not":
      return not(same(call, a, b));
    case "in":
      return contains(call, b, a);
    case "not in":
      return not(contains(call, b, a));
  }
  const [low, high] = operator.startsWith("<") ? [a, b] : [b, a];
  const orEqual = operator.endsWith("=");
  if (low instanceof Dict && high instanceof Dict) {
    return every([isSubset(call, low, high), orEqual || not(isSubset(call, high, low))], (truth) => truth);
  }
  const difference = order(call, low, high);
  return orEqual ? difference <= 0 : difference < 0;
}

export function isInstance(call: Call, value: Value, type: Value): Truth {
  if (type instanceof Seq) return some(type.data, (it) => isInstance(call, value, valueOf(it)));
  if (value instanceof UnknownValue || type instanceof UnknownValue) return newGuard(call.cause(value, type));
  if (type instanceof Class) return instanceOf(value)?.type.extends(type) ?? false;
  if (!(type instanceof Builtin)) throw call.unmodelled();
  const name = typeName(value);
  if (instanceOf(value)?.type.extends(type.name) || (type.name === "PathLike" && name === "Path"))
    return true;
  return type.name === name || type.name === "object" || (type.name === "int" && name === "bool");
}
