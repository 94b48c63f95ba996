// Reads and writes items and slices.
import type { Unknown } from "../../../model/source.js";
import { newGuard } from "../../values/heap.js";
import { causeOf } from "../../values/inspect.js";
import { Str, str } from "../../values/str.js";
import {
  Class,
  Dict,
  Instance,
  Maybe,
  Seq,
  withGuard,
  unknownAmong,
  unknownItems,
  UnknownValue,
  valueOf,
  type Slot,
  type Value,
} from "../../values/values.js";
import { callMethod } from "../attributes.js";
import { Unmodelled, type Call } from "../call.js";
import { invoke } from "../calls/invoke.js";
import { contentsOf, useCandidates } from "../candidates.js";
import { Builtin, Native } from "../code-values.js";
import { hashOf, lookUp, put } from "./dicts.js";
import { itemsOf } from "./items.js";
import { reprOf } from "./repr.js";

type Bounds = readonly Value[];

/** Returns the range of indices that a slice selects from a sequence. */
function indicesOf(call: Call, bounds: Bounds, length: number): { from: number; to: number; step: number } {
  const given = call.with(bounds);
  const step = given.int(2, undefined, 1);
  if (step === 0) throw call.error("ValueError", "slice step cannot be zero");
  const [low, high] = step > 0 ? [0, length] : [-1, length - 1];
  const bound = (index: number, fallback: number) => {
    if (given.optional(index) === undefined) return fallback;
    const value = given.int(index);
    return Math.max(low, Math.min(high, value < 0 ? value + length : value));
  };
  return { from: bound(0, step > 0 ? low : high), to: bound(1, step > 0 ? high : low), step };
}

function pick<T>(call: Call, items: readonly T[], bounds: Bounds): T[] {
  const { from, to, step } = indicesOf(call, bounds, items.length);
  call.m.countSteps(items.length >> 2);
  const picked = step > 0 ? items.slice(from, to) : items.slice(to + 1, from + 1).reverse();
  return picked.filter((_, index) => index % step === 0);
}

const ASTRAL = /[\uD800-\uDFFF]/;

export function getSlice(call: Call, owner: Value, bounds: Bounds): Value {
  const [start = null, end = null, step = null] = bounds;
  if (owner instanceof Seq) {
    const firstConditional = owner.data.findIndex((item) => item instanceof Maybe);
    const dropsOnlyCertainItems =
      end === null &&
      step === null &&
      typeof (start ?? 0) === "number" &&
      Number(start) >= 0 &&
      Number(start) <= firstConditional;
    if (firstConditional >= 0 && !dropsOnlyCertainItems) throw call.unmodelled(owner);
    return new Seq(owner.type, pick(call, owner.data, bounds), owner.at);
  }
  if (!(owner instanceof Str)) throw call.unmodelled(owner);
  call.m.countTextSteps(owner.text.length);
  if (step !== null || ASTRAL.test(owner.text))
    return owner.derive(pick(call, Array.from(call.asText(owner)), bounds).join(""));
  // A bound counts from one end of the string. A hole has no known length, so the bound must not reach past one.
  const reaches = (bound: Value) =>
    typeof bound === "number" && Math.abs(bound) > (bound < 0 ? owner.knownEnd : owner.knownStart).length;
  if (owner.cause && bounds.some(reaches)) {
    // A prefix of the hole is returned, because what the hole cannot start with holds for its prefix too.
    if (!start && owner.pieces[0]?.neverStartsWith) return owner.slice(0, 1);
    throw call.unmodelled(owner);
  }
  const { from, to } = indicesOf(call, bounds, owner.text.length);
  return owner.slice(from, to);
}

function positionIn(call: Call, items: readonly unknown[] | string, key: Value): number {
  const index = call.with([key]).int(0);
  const position = index < 0 ? index + items.length : index;
  if (typeof items !== "string") {
    const conditional = (index < 0 ? items.slice(Math.max(0, position)) : items.slice(0, position + 1)).find(
      (item) => item instanceof Maybe,
    );
    if (conditional) throw call.unmodelled(conditional);
  }
  if (position < 0 || position >= items.length) throw call.error("IndexError", "index out of range");
  return position;
}

function sequenceItem(call: Call, owner: Seq, key: Value): Value {
  try {
    return valueOf(owner.data[positionIn(call, owner.data, key)] ?? null);
  } catch (error) {
    if (error instanceof Unmodelled) return unknownAmong(error.cause, contentsOf(call.m, owner));
    throw error;
  }
}

/** Reads a key that a dict may or may not have. `slot` is the key's conditional entry, if it has one. */
function unknownEntry(call: Call, dict: Dict, key: Value, slot: Slot | undefined, cause: Unknown): Value {
  const candidates = slot ? [slot.value] : contentsOf(call.m, dict);
  if (dict.factory === null || !dict.keepsDefaults) return unknownAmong(cause, candidates);
  const made = invoke(call.with([]), dict.factory);
  put(call, dict, key, made, newGuard(cause));
  return unknownAmong(cause, [...candidates, made]);
}

export function getItem(call: Call, owner: Value, key: Value): Value {
  if (owner instanceof Dict) {
    const { slot, present } = lookUp(call, owner, key);
    if (slot && present !== false && (present === true || owner.factory === null))
      return call.m.narrow(slot.value);
    if (present !== false)
      return unknownEntry(call, owner, key, slot, present === true ? call.cause() : present);
    if (owner.factory === null) throw call.error("KeyError", reprOf(call, key).text);
    const value = invoke(call.with([]), owner.factory);
    if (owner.keepsDefaults) put(call, owner, key, value);
    return value;
  }
  if (owner instanceof Seq) return sequenceItem(call, owner, key);
  if (owner instanceof UnknownValue)
    return useCandidates(call.m, owner, (candidate) => getItem(call, candidate, key));
  if (owner instanceof Str) {
    const index = call.with([key]).int(0);
    const known = index < 0 ? owner.knownEnd : owner.knownStart;
    const letters = ASTRAL.test(known) ? Array.from(known) : known;
    if (owner.cause && letters.at(index) === undefined) throw call.unmodelled(owner);
    const letter = letters[positionIn(call, letters, key)] ?? "";
    return owner.isBytes ? letter.charCodeAt(0) : str(letter, owner.at);
  }
  if (owner === null) throw call.error("TypeError", "'NoneType' object is not subscriptable");
  if (owner instanceof Instance && owner.type.extends("tuple"))
    return getItem(call, new Seq("tuple", itemsOf(call, owner)), key);
  if (owner instanceof Class) {
    const lookUpMember = owner.find("__class_getitem__");
    // A generic class with type arguments evaluates to the class itself.
    return lookUpMember === undefined ? owner : invoke(call.with([owner, key]), lookUpMember);
  }
  // A built-in type with type arguments, as in `list[str]`, evaluates to the type itself.
  if (owner instanceof Builtin) return owner;
  const result =
    owner instanceof Native
      ? owner.behaviour.index?.(key, call)
      : callMethod(call, owner, "__getitem__", key);
  return result === undefined ? call.unknown(owner) : result;
}

/** Makes the contents of a collection unknown, after a change that is not modelled. */
export function makeContentsUnknown(call: Call, value: Value, cause = call.cause()): void {
  if (value instanceof Seq && value.type === "list") {
    const guard = newGuard(cause);
    const items = call.m.edit(value);
    for (const [index, item] of items.entries()) items[index] = withGuard(item, guard);
    items.push(unknownItems(cause));
  } else if (value instanceof Dict) {
    const slots = call.m.edit(value);
    const unknown = new UnknownValue(cause);
    for (const [hash, { key }] of slots)
      slots.set(hash, { key, value: value.type === "set" ? null : unknown, maybe: newGuard(cause) });
    put(call, value, unknown, unknown, newGuard(cause));
  }
}

/** Sets an item, or deletes it when `value` is undefined. */
export function setItem(call: Call, owner: Value, key: Value, value: Value | undefined): void {
  if (owner instanceof Dict) {
    if (value !== undefined) put(call, owner, key, value);
    else if (causeOf(key)) makeContentsUnknown(call, owner, causeOf(key));
    else {
      getItem(call, owner, key);
      call.m.edit(owner).delete(hashOf(key));
    }
  } else if (owner instanceof Seq) {
    call.m.edit(owner).splice(positionIn(call, owner.data, key), 1, ...(value === undefined ? [] : [value]));
  } else if (owner instanceof Native) owner.behaviour.assign?.(key, value ?? null, call);
  else if (value !== undefined) callMethod(call, owner, "__setitem__", key, value);
}

export function setSlice(call: Call, owner: Value, bounds: Bounds, value: Value | undefined): void {
  if (!(owner instanceof Seq)) return;
  if (bounds.some((bound) => bound !== null)) call.certain(owner.data);
  const { from, to, step } = indicesOf(call, bounds, owner.data.length);
  if (step !== 1) throw call.unmodelled();
  const added = value === undefined ? [] : itemsOf(call, value);
  const items = call.m.edit(owner);
  const rest = items.splice(from).slice(Math.max(0, to - from));
  for (const item of [...added, ...rest]) items.push(item);
}
