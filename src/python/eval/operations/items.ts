// Iterates over values and unpacks them.
import type { Span } from "../../../model/source.js";
import { opposite, type Guard } from "../../values/heap.js";
import { typeName } from "../../values/inspect.js";
import { concat, Str, str } from "../../values/str.js";
import {
  Class,
  Dict,
  either,
  Instance,
  Maybe,
  Seq,
  withGuard,
  unknownAmong,
  unknownItems,
  UnknownValue,
  valueOf,
  type Item,
  type Value,
} from "../../values/values.js";
import { callMethod } from "../attributes.js";
import type { Call } from "../call.js";
import { candidatesOf, contentsOf } from "../candidates.js";
import { Native } from "../code-values.js";

/** Returns the items that a loop over the value visits. Only the items of a `Native` are computed lazily. */
export function iterate(call: Call, value: Value): Iterable<Item> {
  return (value instanceof Native && value.behaviour.items?.(call)) || itemsOf(call, value);
}

/** Returns the items of an iterable in a new array, without those that the present path rules out. */
export function itemsOf(call: Call, value: Value): Item[] {
  const { m } = call;
  const items = allItems(call, m.narrow(value));
  m.countSteps(items.length);
  if (!items.some((item) => item instanceof Maybe)) return items;
  const present: Item[] = [];
  for (const item of items) {
    const there = item instanceof Maybe ? m.decide(item.guard) : true;
    if (there !== false) present.push(there === true ? valueOf(item) : item);
  }
  return present;
}

function allItems(call: Call, value: Value): Item[] {
  const { m } = call;
  if (value instanceof Seq) {
    if (value.at) m.onListRead?.(value.at);
    return value.type === "iterator" ? m.edit(value).splice(0) : value.data.slice();
  }
  if (value instanceof Dict) {
    if (value.at && value.type === "set") m.onListRead?.(value.at);
    return Array.from(value.data.values(), ({ key, maybe }) => withGuard(key, maybe));
  }
  if (value instanceof Str && !value.cause) {
    m.countSteps(value.text.length);
    const { at } = value;
    return Array.from(value.text, (letter) => (value.isBytes ? letter.charCodeAt(0) : str(letter, at)));
  }
  if (value instanceof UnknownValue && value.options) {
    const { guard, yes, no } = value.options;
    // A loop over `None` would fail, so that option adds no items.
    const of = (option: Value) => (option === null ? [] : allItems(call, option));
    return [
      ...of(yes).map((item) => withGuard(item, guard)),
      ...of(no).map((item) => withGuard(item, opposite(guard))),
    ];
  }
  if (value instanceof Native && value.behaviour.items) {
    const items: Item[] = [];
    for (const item of value.behaviour.items(call)) {
      m.countSteps(1);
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
  const candidates = value instanceof UnknownValue ? candidatesOf(m, value) : [];
  return [
    unknownItems(
      call.cause(value),
      candidates.flatMap((it) => (it instanceof Seq ? contentsOf(m, it) : [])),
    ),
  ];
}

/** Returns the place of the literal from which a collection was made. */
export function originOf(value: Value | undefined): Span | undefined {
  if (value instanceof UnknownValue) return originOf(value.options?.yes) ?? originOf(value.options?.no);
  return value instanceof Seq || value instanceof Dict ? value.at : undefined;
}

/** Replaces each item that has options with one conditional item for each option. */
export function expandOptions(items: readonly Item[]): readonly Item[] {
  const hasOptions = (value: Value) => value instanceof UnknownValue && value.options !== undefined;
  if (!items.some((item) => hasOptions(valueOf(item)))) return items;
  return items.flatMap((item) => {
    const value = valueOf(item);
    if (!(value instanceof UnknownValue) || !value.options) return [item];
    const { guard, yes, no } = value.options;
    return expandOptions([withGuard(yes, guard), withGuard(no, opposite(guard))]).map((it) =>
      withGuard(it, guardOf(item)),
    );
  });
}

export function guardOf(item: Item): Guard | undefined {
  return item instanceof Maybe ? item.guard : undefined;
}

/** Applies `change` to each item, under the item's condition if it has one. */
export function mapItems(call: Call, items: readonly Item[], change: (value: Value) => Value): Item[] {
  return items.flatMap((item) => {
    let result: Item[] = [];
    call.m.when(guardOf(item) ?? true, () => (result = [withGuard(change(valueOf(item)), guardOf(item))]));
    return result;
  });
}

/** Unpacks an iterable into exactly `count` values. The value at the index `star` is a list of the remaining items. */
export function unpack(call: Call, source: Value, count: number, star = -1): Value[] {
  if (source instanceof UnknownValue && source.options) {
    const { guard, yes, no } = source.options;
    if (yes === null || no === null) return unpack(call, yes ?? no, count, star);
    const others = unpack(call, no, count, star);
    return unpack(call, yes, count, star).map((value, index) => either(guard, value, others[index] ?? null));
  }
  const items = itemsOf(call, source);
  const conditional = items.find((item) => item instanceof Maybe);
  if (conditional) {
    const values = items.map(valueOf);
    return Array.from({ length: count }, () => unknownAmong(conditional.guard, values));
  }
  if (star < 0 ? items.length !== count : items.length < count - 1) {
    throw call.error("ValueError", `cannot unpack ${items.length} values into ${count}`);
  }
  if (star >= 0) items.splice(star, 0, new Seq("list", items.splice(star, items.length - count + 1)));
  return items.map(valueOf);
}

/** Concatenates strings, and counts the work against the limits on steps and length. */
export function boundedConcat(call: Call, parts: readonly Str[]): Str {
  let length = 0;
  for (let i = 0, part; (part = parts[i]); i++) length += part.text.length + 8 * part.pieces.length;
  call.m.countTextSteps(length);
  return concat(parts);
}
