// This file models the properties and methods of JavaScript's strings, arrays, sets and objects.
import { findAttribute, getAttribute } from "../../python/eval/attributes.js";
import type { Call } from "../../python/eval/call.js";
import { passToUnknownCode, invoke } from "../../python/eval/calls/invoke.js";
import { contentsOf, useCandidates } from "../../python/eval/candidates.js";
import { Builtin, Func } from "../../python/eval/code-values.js";
import type { Methods } from "../../python/eval/library.js";
import { compare, every, itemPasses, some, truthOf } from "../../python/eval/operations/compare.js";
import { guardOf, itemsOf, mapItems, originOf, expandOptions } from "../../python/eval/operations/items.js";
import { getItem, getSlice, makeContentsUnknown } from "../../python/eval/operations/subscripts.js";
import { builtin } from "../../python/stdlib/builtins.js";
import { join } from "../../python/stdlib/types/strings.js";
import { hole, Str, str } from "../../python/values/str.js";
import {
  Dict,
  fromTruth,
  list,
  Maybe,
  ownEntry,
  Seq,
  withGuard,
  unknownAmong,
  UnknownValue,
  valueOf,
} from "../../python/values/values.js";
import type { Item, Truth, Value } from "../../python/values/values.js";

export function isTruthy(call: Call, value: Value): Truth {
  return value instanceof Seq || value instanceof Dict || truthOf(call, value);
}

/** Converts a value to a string, as a template literal does. */
export function textOf(call: Call, value: Value): Str {
  if (value instanceof Str) return value;
  return typeof value === "object" ? hole(call.cause(value)) : str(String(value));
}

/** Calls the Python method `name` on a value. */
export function callPythonMethod(call: Call, self: Value, name: string, ...args: Value[]): Value {
  return invoke(call.with(args), getAttribute(call, self, name));
}

function lengthOf(call: Call, self: Value): Value {
  return invoke(call.with([self]), builtin("len", call.at) ?? null);
}

const pythonAlias = (name: string) => (call: Call, self: Value) =>
  callPythonMethod(call, self, name, ...call.args.slice(0, 1));
const slice = (call: Call, self: Value) =>
  getSlice(call, self, [call.given(0) ?? null, call.given(1) ?? null, null]);
const includes = (call: Call, self: Value) => fromTruth(compare(call, "in", call.value(0), self));

function replace(call: Call, self: Str, count: number): Value {
  return call.text(1).includes("$")
    ? call.unknown()
    : callPythonMethod(call, self, "replace", call.str(0), call.str(1), count);
}

const STRING_METHODS: Methods<Str> = {
  startsWith: pythonAlias("startswith"),
  endsWith: pythonAlias("endswith"),
  trim: pythonAlias("strip"),
  trimStart: pythonAlias("lstrip"),
  trimEnd: pythonAlias("rstrip"),
  toLowerCase: pythonAlias("lower"),
  toUpperCase: pythonAlias("upper"),
  indexOf: pythonAlias("find"),
  lastIndexOf: pythonAlias("rfind"),
  toString: (call: Call, self: Str) => (self.isBytes ? callPythonMethod(call, self, "decode") : self),
  split: (call, self) =>
    call.text(0) === "" || call.args.length > 1
      ? call.unknown()
      : callPythonMethod(call, self, "split", call.str(0)),
  concat: (call, self) => join(call, str(""), [self, ...call.args.map((value) => textOf(call, value))]),
  replace: (call, self) => replace(call, self, 1),
  replaceAll: (call, self) => replace(call, self, -1),
  slice,
  includes,
};

/**
 * Calls the callback with each item and its index, and returns the results. The index is unknown when any
 * item is conditional.
 */
function mapWithCallback(call: Call, self: Value): Item[] {
  const items = itemsOf(call, self);
  const conditionalItem = items.find((item) => item instanceof Maybe);
  let index = 0;
  return mapItems(call, items, (value) =>
    invoke(
      call.with([value, conditionalItem ? new UnknownValue(conditionalItem.guard) : index++, self]),
      call.value(0),
    ),
  );
}

function flattened(call: Call, items: readonly Item[]): Item[] {
  return expandOptions(items).flatMap((item) => {
    const value = valueOf(item);
    return value instanceof Seq || value instanceof UnknownValue
      ? itemsOf(call, value).map((inner) => withGuard(inner, guardOf(item)))
      : [item];
  });
}

function passes(call: Call, value: Value): Truth {
  return isTruthy(call, invoke(call.with([value, call.unknown()]), call.value(0)));
}

function filter(call: Call, self: Value): Seq {
  const kept = expandOptions(itemsOf(call, self)).flatMap((item) => {
    const truth = passes(call, valueOf(item));
    return truth === false ? [] : [withGuard(item, truth === true ? undefined : truth)];
  });
  return list(kept, originOf(self));
}

const inPlace = (name: string) => (call: Call, self: Value) => {
  // The order of a list's entries affects no finding, so a comparator is ignored.
  callPythonMethod(call, self, name);
  return self;
};

const ARRAY_METHODS: Methods<Seq> = {
  concat: (call, self) => list([...itemsOf(call, self), ...flattened(call, call.args)], self.at),
  join: (call, self) => {
    const items = expandOptions(itemsOf(call, self)).map((item) =>
      withGuard(textOf(call, valueOf(item) ?? str("")), guardOf(item)),
    );
    return join(call, call.args.length > 0 ? call.str(0) : str(","), items, self.at);
  },
  map: (call, self) => {
    const { file, start, end } = call.at;
    return list(
      mapWithCallback(call, self),
      file.text.slice(start, end).includes("\\n") ? self.at : undefined,
    );
  },
  flatMap: (call, self) => list(flattened(call, mapWithCallback(call, self))),
  forEach: (call, self) => (mapWithCallback(call, self), null),
  flat: (call, self) => list(flattened(call, itemsOf(call, self)), self.at),
  filter,
  find: (call, self) => call.certain(filter(call, self).data.slice(0, 1))[0] ?? null,
  some: (call, self) =>
    fromTruth(some(itemsOf(call, self), (item) => itemPasses(call, item, (value) => passes(call, value)))),
  every: (call, self) => fromTruth(every(call.certain(itemsOf(call, self)), (value) => passes(call, value))),
  indexOf: (call, self) =>
    includes(call, self) === false ? -1 : callPythonMethod(call, self, "index", call.value(0)),
  at: (call, self) => call.certain(self.data).at(call.int(0)) ?? null,
  unshift: (call, self) => call.m.edit(self).unshift(...call.args),
  shift: (call, self) => (self.data.length === 0 ? null : callPythonMethod(call, self, "pop", 0)),
  pop: (call, self) => (self.data.length === 0 ? null : callPythonMethod(call, self, "pop")),
  sort: inPlace("sort"),
  reverse: inPlace("reverse"),
  toSorted: (call, self) => inPlace("sort")(call, list(itemsOf(call, self), self.at)),
  slice,
  includes,
};

const SET_METHODS: Methods<Dict> = {
  add: (call, self) => (callPythonMethod(call, self, "add", call.value(0)), self),
  delete: pythonAlias("discard"),
  has: includes,
  forEach: (call, self) => (mapWithCallback(call, self), null),
};

function methodOf<T extends Value>(methods: Methods<T>, self: T, name: string): Builtin {
  return new Builtin(name, (call) => {
    const method = ownEntry(methods, name);
    if (method) return method(call, self);
    if (call.args.some((value) => value instanceof Func)) passToUnknownCode(call, call.cause());
    if (/^(splice|fill|copyWithin|clear)$/.test(name)) makeContentsUnknown(call, self);
    return call.unknown(self);
  });
}

export function memberOf(call: Call, owner: Value, key: Value): Value {
  if (owner instanceof UnknownValue && owner.candidates.length > 0)
    return useCandidates(call.m, owner, (candidate) => memberOf(call, candidate, key));
  const name = key instanceof Str && !key.cause ? key.text : undefined;
  const ownValue =
    owner instanceof Dict && owner.type === "dict" ? callPythonMethod(call, owner, "get", key) : undefined;
  // A promise is modelled as its resolved value, so every value has `then`, `catch` and `finally`.
  if (!ownValue && name === "then") return new Builtin(name, (it) => invoke(it.with([owner]), it.value(0)));
  if (!ownValue && name === "catch") return new Builtin(name, () => owner);
  if (!ownValue && name === "finally")
    return new Builtin(name, (it) => (invoke(it.with([]), it.value(0)), owner));
  if (ownValue !== undefined || owner === null) return ownValue ?? null;
  if (typeof key === "number" && (owner instanceof Seq || owner instanceof Str)) {
    const length = lengthOf(call, owner);
    return key < 0 || (typeof length === "number" && key >= length) ? null : getItem(call, owner, key);
  }
  if (name === undefined) return unknownAmong(call.cause(key), contentsOf(call.m, owner));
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
