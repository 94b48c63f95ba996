// Looks up and stores the keys of dicts and sets, some of which may be unknown.
import type { Span } from "../../../model/source.js";
import { newGuard, type Guard } from "../../values/heap.js";
import { pathOf } from "../../values/inspect.js";
import { Str, str } from "../../values/str.js";
import {
  Dict,
  either,
  Float,
  Instance,
  Maybe,
  Seq,
  UnknownValue,
  valueOf,
  type Item,
  type Slot,
  type Truth,
  type Value,
} from "../../values/values.js";
import type { Call } from "../call.js";
import { asTuple, equal, some } from "./compare.js";
import { guardOf, itemsOf, expandOptions, unpack } from "./items.js";

/** Returns a hash that is the same for equal keys. An unknown key gets a new symbol. */
export function hashOf(value: Item): unknown {
  if (value instanceof Str)
    return value.cause ? Symbol() : value.isBytes ? `\uFFFEb${value.text}` : value.text;
  if (typeof value === "boolean") return Number(value);
  if (value instanceof Float) return value.value;
  if (value instanceof Instance && value.number !== undefined) return value.number;
  if (value instanceof UnknownValue || value instanceof Maybe) return Symbol();
  // An object that defines `__hash__` is treated as an unknown key, so a lookup compares it with every key.
  if (value instanceof Instance && value.type.find("__hash__")) return Symbol();
  const path = pathOf(value);
  const record = asTuple(value);
  const parts = record instanceof Seq ? record.data : path && [path];
  if (!parts) return value;
  const type = value instanceof Instance && !value.type.extends("tuple") ? serialOf(value.type) : "t";
  let text = `\uFFFE${path ? "p" : type}`;
  for (const part of parts) {
    const hash = hashOf(part);
    if (typeof hash === "symbol" || text.length > MAX_KEY_LENGTH) return Symbol();
    text += `${typeof hash === "object" && hash !== null ? serialOf(hash) : JSON.stringify(hash)},`;
  }
  return text;
}

const serials = new WeakMap<object, string>();
let lastSerial = 0;

/** Returns a serial number that stands for an object, which is equal only to itself, inside the hash of a tuple. */
function serialOf(object: object): string {
  let serial = serials.get(object);
  if (serial === undefined) serials.set(object, (serial = `#${++lastSerial}:`));
  return serial;
}

const MAX_KEY_LENGTH = 2000;
/** The dicts and sets that have ever had an unknown key. A lookup in them has to compare every key. */
const withUnknownKeys = new WeakSet<Dict>();

export function lookUp(call: Call, dict: Dict, key: Value): { slot: Slot | undefined; present: Truth } {
  const hash = hashOf(key);
  const slot = dict.data.get(hash);
  const present = slot ? call.m.decide(slot.maybe ?? true) : false;
  if (present === true || (typeof hash !== "symbol" && !withUnknownKeys.has(dict))) return { slot, present };
  call.m.countSteps(dict.data.size);
  const alike = some(dict.data.values(), (other) => other !== slot && equal(call, other.key, key));
  return alike === false
    ? { slot, present }
    : { slot: undefined, present: newGuard(alike === true ? call.cause(key) : alike) };
}

export function put(call: Call, dict: Dict, key: Value, value: Value, maybe?: Guard): void {
  const hash = hashOf(key);
  // A tuple without a hash may have been traversed up to the limit on a key's length.
  if (key instanceof Seq)
    call.m.countSteps(10 + (typeof hash === "string" ? hash.length / 16 : MAX_KEY_LENGTH / 2));
  const slots = call.m.edit(dict);
  const old = slots.get(hash);
  if (typeof hash === "symbol") withUnknownKeys.add(dict);
  if (!old || !maybe) slots.set(hash, { key: old ? old.key : key, value, maybe });
  else
    slots.set(hash, {
      key: old.key,
      value: either(maybe, value, old.value),
      maybe: old.maybe && newGuard(maybe),
    });
}

export function setOf(call: Call, items: readonly Item[], at?: Span): Dict {
  const set = new Dict("set", new Map(), at);
  for (const item of expandOptions(items)) put(call, set, valueOf(item), null, guardOf(item));
  return set;
}

export function dictOf(call: Call, entries: Iterable<readonly [string, Value]>): Dict {
  const dict = new Dict("dict");
  for (const [name, value] of entries) put(call, dict, str(name), value);
  return dict;
}

/** Adds the entries of a mapping, or of an iterable of pairs, to a dict. */
export function update(call: Call, dict: Dict, source: Value): void {
  if (source instanceof Dict) {
    call.m.countSteps(source.data.size);
    Array.from(source.data.values()).forEach((slot) => put(call, dict, slot.key, slot.value, slot.maybe));
    return;
  }
  for (const item of itemsOf(call, source)) {
    const [key = null, value = null] = unpack(call, valueOf(item), 2);
    put(call, dict, key, value, guardOf(item));
  }
}

export function copyOf(call: Call, self: Dict): Dict {
  const copy = new Dict(self.type, new Map(), self.at);
  update(call, copy, self);
  copy.factory = self.factory;
  copy.keepsDefaults = self.keepsDefaults;
  return copy;
}
