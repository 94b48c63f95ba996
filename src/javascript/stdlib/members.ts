// The properties and methods of strings, arrays, sets and objects.
import { findAttribute, getAttribute } from "../../python/eval/attributes.js";
import type { Call } from "../../python/eval/call.js";
import { escape, invoke } from "../../python/eval/functions.js";
import { compare, every, holds, some, truthOf } from "../../python/eval/operations/compare.js";
import { guardOf, itemsOf, mapItems, originOf, unfold } from "../../python/eval/operations/items.js";
import { getItem, getSlice, spoil } from "../../python/eval/operations/subscripts.js";
import { builtin } from "../../python/stdlib/builtins/builtins.js";
import type { Methods } from "../../python/stdlib/builtins/collections.js";
import { join } from "../../python/stdlib/builtins/strings.js";
import { hole, Str, str } from "../../python/values/str.js";
import {
  Builtin,
  Dict,
  fromTruth,
  Func,
  list,
  Maybe,
  own,
  Seq,
  under,
  UnknownValue,
  valueOf,
} from "../../python/values/values.js";
import type { Item, Truth, Value } from "../../python/values/values.js";

export function isTruthy(call: Call, value: Value): Truth {
  return value instanceof Seq || value instanceof Dict || truthOf(call, value);
}

/** As in a template. */
export function textOf(call: Call, value: Value): Str {
  if (value instanceof Str) return value;
  return typeof value === "object" ? hole(call.cause(value)) : str(String(value));
}

/** Calls a method of the evaluator's own value. */
export function python(call: Call, self: Value, name: string, ...args: Value[]): Value {
  return invoke(call.with(args), getAttribute(call, self, name));
}

function lengthOf(call: Call, self: Value): Value {
  return invoke(call.with([self]), builtin("len", call.at) ?? null);
}

const renamed = (name: string) => (call: Call, self: Value) =>
  python(call, self, name, ...call.args.slice(0, 1));
const slice = (call: Call, self: Value) =>
  getSlice(call, self, [call.given(0) ?? null, call.given(1) ?? null, null]);
const includes = (call: Call, self: Value) => fromTruth(compare(call, "in", call.value(0), self));

function replace(call: Call, self: Str, count: number): Value {
  return call.text(1).includes("$")
    ? call.unknown()
    : python(call, self, "replace", call.str(0), call.str(1), count);
}

const STRING_METHODS: Methods<Str> = {
  startsWith: renamed("startswith"),
  endsWith: renamed("endswith"),
  trim: renamed("strip"),
  trimStart: renamed("lstrip"),
  trimEnd: renamed("rstrip"),
  toLowerCase: renamed("lower"),
  toUpperCase: renamed("upper"),
  indexOf: renamed("find"),
  lastIndexOf: renamed("rfind"),
  toString: (call: Call, self: Str) => (self.isBytes ? python(call, self, "decode") : self),
  split: (call, self) =>
    call.text(0) === "" || call.args.length > 1 ? call.unknown() : python(call, self, "split", call.str(0)),
  concat: (call, self) => join(call, str(""), [self, ...call.args.map((value) => textOf(call, value))]),
  replace: (call, self) => replace(call, self, 1),
  replaceAll: (call, self) => replace(call, self, -1),
  slice,
  includes,
};

/** Calls the callback with each item and its index. */
function visit(call: Call, self: Value): Item[] {
  const items = itemsOf(call, self);
  const doubt = items.find((item) => item instanceof Maybe);
  let index = 0;
  return mapItems(call, items, (value) =>
    invoke(call.with([value, doubt ? new UnknownValue(doubt.guard) : index++, self]), call.value(0)),
  );
}

function flattened(call: Call, items: readonly Item[]): Item[] {
  return unfold(items).flatMap((item) => {
    const value = valueOf(item);
    return value instanceof Seq || value instanceof UnknownValue
      ? itemsOf(call, value).map((inner) => under(inner, guardOf(item)))
      : [item];
  });
}

function passes(call: Call, value: Value): Truth {
  return isTruthy(call, invoke(call.with([value, call.unknown()]), call.value(0)));
}

function filter(call: Call, self: Value): Seq {
  const kept = unfold(itemsOf(call, self)).flatMap((item) => {
    const truth = passes(call, valueOf(item));
    return truth === false ? [] : [under(item, truth === true ? undefined : truth)];
  });
  return list(kept, originOf(self));
}

const inPlace = (name: string) => (call: Call, self: Value) => {
  // The order of a list's entries decides nothing, so a comparator is not followed.
  python(call, self, name);
  return self;
};

const ARRAY_METHODS: Methods<Seq> = {
  concat: (call, self) => list([...itemsOf(call, self), ...flattened(call, call.args)], self.at),
  join: (call, self) => {
    const items = unfold(itemsOf(call, self)).map((item) =>
      under(textOf(call, valueOf(item) ?? str("")), guardOf(item)),
    );
    return join(call, call.args.length > 0 ? call.str(0) : str(","), items, self.at);
  },
  map: (call, self) => {
    const { file, start, end } = call.at;
    return list(visit(call, self), file.text.slice(start, end).includes("\\n") ? self.at : undefined);
  },
  flatMap: (call, self) => list(flattened(call, visit(call, self))),
  forEach: (call, self) => (visit(call, self), null),
  flat: (call, self) => list(flattened(call, itemsOf(call, self)), self.at),
  filter,
  find: (call, self) => call.certain(filter(call, self).data.slice(0, 1))[0] ?? null,
  some: (call, self) =>
    fromTruth(some(itemsOf(call, self), (item) => holds(call, item, (value) => passes(call, value)))),
  every: (call, self) => fromTruth(every(call.certain(itemsOf(call, self)), (value) => passes(call, value))),
  indexOf: (call, self) => (includes(call, self) === false ? -1 : python(call, self, "index", call.value(0))),
  at: (call, self) => call.certain(self.data).at(call.int(0)) ?? null,
  unshift: (call, self) => call.m.edit(self).unshift(...call.args),
  shift: (call, self) => (self.data.length === 0 ? null : python(call, self, "pop", 0)),
  pop: (call, self) => (self.data.length === 0 ? null : python(call, self, "pop")),
  sort: inPlace("sort"),
  reverse: inPlace("reverse"),
  toSorted: (call, self) => inPlace("sort")(call, list(itemsOf(call, self), self.at)),
  slice,
  includes,
};

const SET_METHODS: Methods<Dict> = {
  add: (call, self) => (python(call, self, "add", call.value(0)), self),
  delete: renamed("discard"),
  has: includes,
  forEach: (call, self) => (visit(call, self), null),
};

function methodOf<T extends Value>(methods: Methods<T>, self: T, name: string): Builtin {
  return new Builtin(name, (call) => {
    const method = own(methods, name);
    if (method) return method(call, self);
    if (call.args.some((value) => value instanceof Func)) escape(call, call.cause());
    if (/^(splice|fill|copyWithin|clear)$/.test(name)) spoil(call, self);
    return call.unknown(self);
  });
}

export function memberOf(call: Call, owner: Value, key: Value): Value {
  const name = key instanceof Str && !key.cause ? key.text : undefined;
  const held = owner instanceof Dict && owner.type === "dict" ? python(call, owner, "get", key) : undefined;
  // What an `async` function returns stands for its promise.
  if (!held && name === "then") return new Builtin(name, (it) => invoke(it.with([owner]), it.value(0)));
  if (!held && name === "catch") return new Builtin(name, () => owner);
  if (!held && name === "finally")
    return new Builtin(name, (it) => (invoke(it.with([]), it.value(0)), owner));
  if (held !== undefined || owner === null) return held ?? null;
  if (typeof key === "number" && (owner instanceof Seq || owner instanceof Str)) {
    const length = lengthOf(call, owner);
    return key < 0 || (typeof length === "number" && key >= length) ? null : getItem(call, owner, key);
  }
  if (name === undefined) return call.unknown(key);
  if (
    (name === "length" && (owner instanceof Seq || owner instanceof Str)) ||
    (name === "size" && owner instanceof Dict)
  )
    return lengthOf(call, owner);
  if (owner instanceof Str) return methodOf(STRING_METHODS, owner, name);
  if (owner instanceof Seq) return methodOf(ARRAY_METHODS, owner, name);
  if (owner instanceof Dict) return methodOf(SET_METHODS, owner, name);
  const found = findAttribute(call, owner, name);
  return found === undefined ? call.unknown() : found;
}
