// Looping over values.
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
  under,
  unknownItems,
  UnknownValue,
  valueOf,
  type Item,
  type Value,
} from "../../values/values.js";
import { callMethod } from "../attributes.js";
import type { Call } from "../call.js";
import { Native } from "../code-values.js";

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
  const hasOptions = (value: Value) => value instanceof UnknownValue && value.options !== undefined;
  if (!items.some((item) => hasOptions(valueOf(item)))) return items;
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

/** `concat`, within the limits. */
export function joined(call: Call, parts: readonly Str[]): Str {
  let length = 0;
  for (let i = 0, part; (part = parts[i]); i++) length += part.text.length + 8 * part.pieces.length;
  call.m.countTextSteps(length);
  return concat(parts);
}
