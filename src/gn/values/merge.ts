// This file merges the values that two branches leave, when it is not known which branch runs.
import { equal } from "./compare.js";
import { sourceText } from "./print.js";
import { isString, isText, oneOf, optionsOf, unknownValue } from "./text.js";
import type { Cause, Text, Value } from "./value.js";

export function withMaybe<T extends Value>(value: T, maybe: Cause | undefined): T {
  return value.maybe === maybe ? value : { ...value, maybe };
}

/**
 * Marks a value as conditional on `cause`, unless the value is already conditional or `cause` is undefined.
 */
export function asConditional<T extends Value>(value: T, cause: Cause | undefined): T {
  return withMaybe(value, value.maybe ?? cause);
}

/**
 * Marks a variable or member that only one branch defines as conditional, along with its items or members.
 */
function definedInOneBranch(value: Value, cause: Cause): Value {
  const maybe = value.maybe ?? cause;
  if (value.kind === "list")
    return { ...value, maybe, items: value.items.map((item) => asConditional(item, cause)) };
  if (value.kind !== "scope") return withMaybe(value, maybe);
  return { ...value, maybe, members: mergeMembers(value.members, new Map(), cause) };
}

/** Returns each string that an item may be as a separate conditional item. */
export function alternatives(item: Text): readonly Text[] {
  if (item.kind === "string") return [item];
  return optionsOf(item)?.map((option) => withMaybe(option, item.maybe ?? item.cause)) ?? [item];
}

/**
 * Merges two lists. An item that is in both is certain, and any other item is conditional. Where the two
 * orders differ, an item is also added as a conditional item at its other position, so that no result relies
 * on the order.
 */
function mergeItems(a: readonly Value[], b: readonly Value[], cause: Cause): Value[] {
  let next = 0;
  while (next < a.length && a[next] === b[next]) next++;
  const merged = a.slice(0, next);
  const places = new Map<string, number[]>();
  for (const [offset, item] of next < a.length ? [...b.slice(next).entries()].reverse() : []) {
    const key = sourceText(item);
    const others = places.get(key);
    if (others) others.push(next + offset);
    else places.set(key, [next + offset]);
  }
  const copyUpTo = (place: number) => {
    for (const item of b.slice(next, place)) merged.push(asConditional(item, cause));
    next = place + 1;
  };
  for (const item of a.slice(next)) {
    const place = (places.size > 0 ? places.get(sourceText(item))?.pop() : undefined) ?? -1;
    const counterpart = b[place];
    if (place >= next) copyUpTo(place);
    merged.push(counterpart ? mergeValues(item, counterpart, cause) : asConditional(item, cause));
  }
  copyUpTo(b.length);
  return merged;
}

export function mergeMembers(
  a: ReadonlyMap<string, Value>,
  b: ReadonlyMap<string, Value>,
  cause: Cause,
): Map<string, Value> {
  const merged = new Map<string, Value>();
  for (const [name, value] of a) merged.set(name, mergeValues(value, b.get(name), cause));
  for (const [name, value] of b) if (!a.has(name)) merged.set(name, definedInOneBranch(value, cause));
  return merged;
}

function mergeContents(a: Value, b: Value, cause: Cause): Value {
  if (a.kind === "list" || b.kind === "list") {
    const [left, right] = [a, b].map((x) => (x.kind === "list" ? x.items : x.kind === "unknown" && [x]));
    if (left && right) return { kind: "list", items: mergeItems(left, right, cause), at: a.at };
  }
  if (a.kind === "scope" && b.kind === "scope") {
    return { ...a, members: mergeMembers(a.members, b.members, cause), open: a.open ?? b.open };
  }
  if (equal(a, b) === true) return a;
  if (isText(a) && isText(b) && (isString(a) || isString(b))) {
    return oneOf([withMaybe(a, undefined), withMaybe(b, undefined)], cause, a.at);
  }
  return unknownValue(cause, a.at);
}

/**
 * Merges the values of one variable. `b` is undefined when the other branch leaves the variable undefined.
 */
export function mergeValues(a: Value, b: Value | undefined, cause: Cause): Value {
  if (!b) return definedInOneBranch(a, cause);
  return a === b ? a : withMaybe(mergeContents(a, b, cause), a.maybe ?? b.maybe);
}
