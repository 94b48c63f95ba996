// What is known after two branches, when it is not known which of them ran.
import { equal } from "./compare.js";
import { source } from "./print.js";
import { isString, isText, oneOf, optionsOf, unknownValue } from "./text.js";
import type { Cause, Text, Value } from "./value.js";

export function withMaybe<T extends Value>(value: T, maybe: Cause | undefined): T {
  return value.maybe === maybe ? value : { ...value, maybe };
}

/** An item that is there only if `cause`, when there is one, turns out so. */
export function doubted<T extends Value>(value: T, cause: Cause | undefined): T {
  return withMaybe(value, value.maybe ?? cause);
}

/** A variable or member that only one branch defines. What it holds is then conditional too. */
function definedOnce(value: Value, cause: Cause): Value {
  const maybe = value.maybe ?? cause;
  if (value.kind === "list")
    return { ...value, maybe, items: value.items.map((item) => doubted(item, cause)) };
  if (value.kind !== "scope") return withMaybe(value, maybe);
  return { ...value, maybe, members: mergeMembers(value.members, new Map(), cause) };
}

/** Each string that an item may be, as a conditional item of its own. */
export function alternatives(item: Text): readonly Text[] {
  if (item.kind === "string") return [item];
  return optionsOf(item)?.map((option) => withMaybe(option, item.maybe ?? item.cause)) ?? [item];
}

/**
 * An item of both lists is certain, and any other is conditional. Where the two orders differ, an item also stands
 * as a conditional one at its other place, so that nothing relies on the order.
 */
function mergeItems(a: readonly Value[], b: readonly Value[], cause: Cause): Value[] {
  let next = 0;
  while (next < a.length && a[next] === b[next]) next++;
  const merged = a.slice(0, next);
  const places = new Map<string, number[]>();
  for (const [offset, item] of next < a.length ? [...b.slice(next).entries()].reverse() : []) {
    const key = source(item);
    const others = places.get(key);
    if (others) others.push(next + offset);
    else places.set(key, [next + offset]);
  }
  const passTo = (place: number) => {
    for (const item of b.slice(next, place)) merged.push(doubted(item, cause));
    next = place + 1;
  };
  for (const item of a.slice(next)) {
    const place = (places.size > 0 ? places.get(source(item))?.pop() : undefined) ?? -1;
    const twin = b[place];
    if (place >= next) passTo(place);
    merged.push(twin ? mergeValues(item, twin, cause) : doubted(item, cause));
  }
  passTo(b.length);
  return merged;
}

export function mergeMembers(
  a: ReadonlyMap<string, Value>,
  b: ReadonlyMap<string, Value>,
  cause: Cause,
): Map<string, Value> {
  const merged = new Map<string, Value>();
  for (const [name, value] of a) merged.set(name, mergeValues(value, b.get(name), cause));
  for (const [name, value] of b) if (!a.has(name)) merged.set(name, definedOnce(value, cause));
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

/** `b` is undefined where the other branch leaves the variable undefined. */
export function mergeValues(a: Value, b: Value | undefined, cause: Cause): Value {
  if (!b) return definedOnce(a, cause);
  return a === b ? a : withMaybe(mergeContents(a, b, cause), a.maybe ?? b.maybe);
}
