// Looping over values, and reading and writing their items.
import type { Span } from "../model/source.js";
import { callMethod } from "./attributes.js";
import type { Call } from "./call.js";
import { equal, some } from "./compare.js";
import { invoke } from "./functions.js";
import { newGuard, opposite, type Guard } from "./heap.js";
import { reprOf } from "./repr.js";
import { concat, Str, str } from "./str.js";
import {
  causeOf,
  Class,
  Dict,
  either,
  Float,
  Instance,
  Maybe,
  Native,
  pathOf,
  Seq,
  typeName,
  under,
  unknownItems,
  UnknownValue,
  valueOf,
} from "./values.js";
import type { Item, Slot, Truth, Value } from "./values.js";

/** The items that a loop would meet. Only a `Native`'s are worked out as they are read. */
export function iterate(call: Call, value: Value): Iterable<Item> {
  return (value instanceof Native && value.behaviour.items?.(call)) || itemsOf(call, value);
}

/** A new array. */
export function itemsOf(call: Call, value: Value): Item[] {
  const { m } = call;
  const items = allItems(call, m.narrow(value));
  m.charge(items.length);
  if (!items.some((item) => item instanceof Maybe)) return items;
  return items.flatMap((item) => {
    const there = item instanceof Maybe ? m.decide(item.guard) : true;
    return there === true ? [valueOf(item)] : there === false ? [] : [item];
  });
}

function allItems(call: Call, value: Value): Item[] {
  const { m } = call;
  if (value instanceof Seq) {
    if (value.at) m.onListRead?.(value.at);
    return value.type === "iterator" ? m.edit(value).splice(0) : value.data.slice();
  }
  if (value instanceof Dict) {
    if (value.at && value.type === "set") m.onListRead?.(value.at);
    return Array.from(value.data.values(), ({ key, maybe }) => under(key, maybe));
  }
  if (value instanceof Str && !value.cause) {
    m.charge(value.text.length);
    const { at } = value;
    return Array.from(value.text, (letter) => (value.isBytes ? letter.charCodeAt(0) : str(letter, at)));
  }
  if (value instanceof UnknownValue && value.options) {
    const { guard, yes, no } = value.options;
    // A script that loops over `None` fails, so that option is not the one taken.
    const of = (option: Value) => (option === null ? [] : allItems(call, option));
    return [
      ...of(yes).map((item) => under(item, guard)),
      ...of(no).map((item) => under(item, opposite(guard))),
    ];
  }
  if (value instanceof Native && value.behaviour.items) {
    const items: Item[] = [];
    for (const item of value.behaviour.items(call)) {
      m.charge(1);
      items.push(item);
    }
    return items;
  }
  if (value instanceof Class && value.members) return [...value.members];
  if (value instanceof Instance) {
    const iterator = callMethod(call, value, "__iter__");
    if (iterator instanceof Seq) return allItems(call, iterator);
    if (value.type.extends("tuple"))
      return (value.type.fields ?? []).map((name) => value.names.data.get(name) ?? null);
  }
  if (value === null || typeof value !== "object")
    throw call.error("TypeError", `'${typeName(value)}' object is not iterable`);
  return [unknownItems(call.cause(value))];
}

/** The literal that a collection began as. */
export function originOf(value: Value | undefined): Span | undefined {
  if (value instanceof UnknownValue) return originOf(value.options?.yes) ?? originOf(value.options?.no);
  return value instanceof Seq || value instanceof Dict ? value.at : undefined;
}

/** Turns each item that is one of a few values into a conditional item for each. */
export function unfold(items: readonly Item[]): readonly Item[] {
  if (!items.some((item) => item instanceof UnknownValue || item instanceof Maybe)) return items;
  return items.flatMap((item) => {
    const value = valueOf(item);
    if (!(value instanceof UnknownValue) || !value.options) return [item];
    const { guard, yes, no } = value.options;
    return unfold([under(yes, guard), under(no, opposite(guard))]).map((it) => under(it, guardOf(item)));
  });
}

export function guardOf(item: Item): Guard | undefined {
  return item instanceof Maybe ? item.guard : undefined;
}

/** Applies `change` to each item where it is there. */
export function mapItems(call: Call, items: readonly Item[], change: (value: Value) => Value): Item[] {
  return items.flatMap((item) => {
    let result: Item[] = [];
    call.m.when(guardOf(item) ?? true, () => (result = [under(change(valueOf(item)), guardOf(item))]));
    return result;
  });
}

/** Equal keys have the same hash. One that is not known has a symbol of its own. */
export function hashOf(value: Item): unknown {
  if (value instanceof Str)
    return value.cause ? Symbol() : value.isBytes ? `\uFFFEb${value.text}` : value.text;
  if (typeof value === "boolean") return Number(value);
  if (value instanceof Float) return value.value;
  if (value instanceof UnknownValue || value instanceof Maybe) return Symbol();
  const path = pathOf(value);
  const parts = value instanceof Seq ? value.data : path && [path];
  if (!parts) return value;
  let text = path ? "\uFFFEp" : "\uFFFEt";
  for (const part of parts) {
    const hash = hashOf(part);
    if (
      typeof hash === "symbol" ||
      (typeof hash === "object" && hash !== null) ||
      text.length > MAX_KEY_LENGTH
    )
      return Symbol();
    text += `${JSON.stringify(hash)},`;
  }
  return text;
}

const MAX_KEY_LENGTH = 2000;
/** The collections that have had a key that is not known. */
const vague = new WeakSet<Dict>();

export function lookUp(call: Call, dict: Dict, key: Value): { slot: Slot | undefined; present: Truth } {
  const hash = hashOf(key);
  const slot = dict.data.get(hash);
  const present = slot ? call.m.decide(slot.maybe ?? true) : false;
  if (present === true || (typeof hash !== "symbol" && !vague.has(dict))) return { slot, present };
  call.m.charge(dict.data.size);
  const alike = some(dict.data.values(), (other) => other !== slot && equal(call, other.key, key));
  return alike === false
    ? { slot, present }
    : { slot: undefined, present: newGuard(alike === true ? call.cause(key) : alike) };
}

export function put(call: Call, dict: Dict, key: Value, value: Value, maybe?: Guard): void {
  const hash = hashOf(key);
  if (key instanceof Seq) call.m.charge(10 + (typeof hash === "string" ? hash.length : MAX_KEY_LENGTH) / 16);
  const slots = call.m.edit(dict);
  const old = slots.get(hash);
  if (typeof hash === "symbol") vague.add(dict);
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
  for (const item of unfold(items)) put(call, set, valueOf(item), null, guardOf(item));
  return set;
}

export function dictOf(call: Call, entries: Iterable<readonly [string, Value]>): Dict {
  const dict = new Dict("dict");
  for (const [name, value] of entries) put(call, dict, str(name), value);
  return dict;
}

/** Adds a mapping, or pairs. */
export function update(call: Call, dict: Dict, source: Value): void {
  if (source instanceof Dict) {
    call.m.charge(source.data.size);
    Array.from(source.data.values()).forEach((slot) => put(call, dict, slot.key, slot.value, slot.maybe));
    return;
  }
  for (const item of itemsOf(call, source)) {
    const [key = null, value = null] = unpack(call, valueOf(item), 2);
    put(call, dict, key, value, guardOf(item));
  }
}

/** Exactly `count` values. The one at `star` is a list of the rest. */
export function unpack(call: Call, source: Value, count: number, star = -1): Value[] {
  if (source instanceof UnknownValue && source.options) {
    const { guard, yes, no } = source.options;
    if (yes === null || no === null) return unpack(call, yes ?? no, count, star);
    const others = unpack(call, no, count, star);
    return unpack(call, yes, count, star).map((value, index) => either(guard, value, others[index] ?? null));
  }
  const items = itemsOf(call, source);
  const doubt = items.find((item) => item instanceof Maybe);
  if (doubt) return Array.from({ length: count }, () => new UnknownValue(doubt.guard));
  if (star < 0 ? items.length !== count : items.length < count - 1) {
    throw call.error("ValueError", `cannot unpack ${items.length} values into ${count}`);
  }
  if (star >= 0) items.splice(star, 0, new Seq("list", items.splice(star, items.length - count + 1)));
  return items.map(valueOf);
}

export type Bounds = readonly Value[];

/** The indices that a slice picks from a sequence. */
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
  call.m.charge(items.length >> 2);
  const picked = step > 0 ? items.slice(from, to) : items.slice(to + 1, from + 1).reverse();
  return picked.filter((_, index) => index % step === 0);
}

const ASTRAL = /[\uD800-\uDFFF]/;

export function getSlice(call: Call, owner: Value, bounds: Bounds): Value {
  const [start = null, end = null, step = null] = bounds;
  if (owner instanceof Seq) {
    const certain = owner.data.findIndex((item) => item instanceof Maybe);
    const dropsCertain =
      end === null &&
      step === null &&
      typeof (start ?? 0) === "number" &&
      Number(start) >= 0 &&
      Number(start) <= certain;
    if (certain >= 0 && !dropsCertain) throw call.unmodelled(owner);
    return new Seq(owner.type, pick(call, owner.data, bounds), owner.at);
  }
  if (!(owner instanceof Str)) throw call.unmodelled(owner);
  call.m.chargeText(owner.text.length);
  if (step !== null || ASTRAL.test(owner.text))
    return owner.derive(pick(call, Array.from(call.asText(owner)), bounds).join(""));
  // A bound counts from one end, and must not reach past a hole.
  const reaches = (bound: Value) =>
    typeof bound === "number" && Math.abs(bound) > (bound < 0 ? owner.knownEnd : owner.knownStart).length;
  if (owner.cause && bounds.some(reaches)) {
    // The start of an unknown run is still unlike whatever the run is unlike.
    if (!start && owner.pieces[0]?.unlike) return owner.slice(0, 1);
    throw call.unmodelled(owner);
  }
  const { from, to } = indicesOf(call, bounds, owner.text.length);
  return owner.slice(from, to);
}

function positionIn(call: Call, items: readonly unknown[] | string, key: Value): number {
  const index = call.with([key]).int(0);
  const position = index < 0 ? index + items.length : index;
  if (typeof items !== "string") {
    const doubt = (index < 0 ? items.slice(Math.max(0, position)) : items.slice(0, position + 1)).find(
      (item) => item instanceof Maybe,
    );
    if (doubt) throw call.unmodelled(doubt);
  }
  if (position < 0 || position >= items.length) throw call.error("IndexError", "index out of range");
  return position;
}

export function getItem(call: Call, owner: Value, key: Value): Value {
  if (owner instanceof Dict) {
    const { slot, present } = lookUp(call, owner, key);
    if (slot && present !== false && (present === true || owner.factory === null))
      return call.m.narrow(slot.value);
    if (present !== false) return new UnknownValue(present === true ? call.cause() : present);
    if (owner.factory === null) throw call.error("KeyError", reprOf(call, key).text);
    const value = invoke(call.with([]), owner.factory);
    put(call, owner, key, value);
    return value;
  }
  if (owner instanceof Seq) return valueOf(owner.data[positionIn(call, owner.data, key)] ?? null);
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
  const result =
    owner instanceof Native
      ? owner.behaviour.index?.(key, call)
      : callMethod(call, owner, "__getitem__", key);
  return result === undefined
    ? new UnknownValue(call.cause(owner), undefined, owner instanceof UnknownValue && owner.isCode)
    : result;
}

/** Makes the contents of a collection unknown, after a change that is not modelled. */
export function spoil(call: Call, value: Value, cause = call.cause()): void {
  if (value instanceof Seq && value.type === "list") {
    const guard = newGuard(cause);
    const items = call.m.edit(value);
    for (const [index, item] of items.entries()) items[index] = under(item, guard);
    items.push(unknownItems(cause));
  } else if (value instanceof Dict) {
    const slots = call.m.edit(value);
    const unknown = new UnknownValue(cause);
    for (const [hash, { key }] of slots)
      slots.set(hash, { key, value: value.type === "set" ? null : unknown, maybe: newGuard(cause) });
    put(call, value, unknown, unknown, newGuard(cause));
  }
}

/** With no value, deletes the item. */
export function setItem(call: Call, owner: Value, key: Value, value: Value | undefined): void {
  if (owner instanceof Dict) {
    if (value !== undefined) put(call, owner, key, value);
    else if (causeOf(key)) spoil(call, owner, causeOf(key));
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

/** `concat`, within the limits. */
export function joined(call: Call, parts: readonly Str[]): Str {
  let length = 0;
  parts.forEach((part) => (length += part.text.length + 8 * part.pieces.length));
  call.m.chargeText(length);
  return concat(parts);
}
