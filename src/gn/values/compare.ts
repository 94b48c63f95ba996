// This file compares GN values, and finds the parts of a value that are unknown.
import { optionsOf, isText } from "./text.js";
import { mayEqual } from "./value.js";
import type { Cause, Text, Value } from "./value.js";

/** The result of a test: true, false, or the reason why the result is unknown. */
export type Truth = boolean | Cause;

/**
 * Returns the reason why an item may be absent from its list or may stand for several items, if there is one.
 */
export function itemUncertainty(item: Value): Cause | undefined {
  return item.maybe ?? (item.kind === "unknown" && item.pattern === undefined ? item.cause : undefined);
}

/** Returns the reason why the length of a list is unknown, or undefined when the length is known. */
export function lengthUncertainty(items: readonly Value[]): Cause | undefined {
  const uncertainItem = items.find(itemUncertainty);
  return uncertainItem && itemUncertainty(uncertainItem);
}

/** Returns the cause of the first unknown or conditional part of a value, at any depth. */
export function uncertaintyIn(value: Value): Cause | undefined {
  if (value.kind === "unknown") return value.cause;
  if (value.kind !== "list" && value.kind !== "scope") return undefined;
  for (const part of value.kind === "list" ? value.items : value.members.values()) {
    const cause = part.maybe ?? uncertaintyIn(part);
    if (cause) return cause;
  }
  return value.kind === "scope" ? value.open : undefined;
}

function mayBeSame(a: Text, b: Text): boolean {
  const some = (from: Text, other: Text) => optionsOf(from)?.some((option) => mayEqual(other, option.value));
  return some(a, b) ?? some(b, a) ?? true;
}

function allEqual(pairs: readonly (readonly [Value, Value | undefined])[]): Truth {
  let truth: Truth = true;
  for (const [a, b] of pairs) {
    const same = b !== undefined && equal(a, b);
    if (same === false) return false;
    if (truth === true) truth = same;
  }
  return truth;
}

export function equal(a: Value, b: Value): Truth {
  if (a.kind === "unknown") {
    if (a === b) return true;
    return (a.pattern === undefined || (isText(b) && mayBeSame(a, b))) && a.cause;
  }
  if (b.kind === "unknown") return equal(b, a);
  if (a.kind === "list") {
    if (b.kind !== "list") return false;
    const cause = lengthUncertainty(a.items) ?? lengthUncertainty(b.items);
    if (!cause) return a.items.length === b.items.length && allEqual(a.items.map((x, i) => [x, b.items[i]]));
    // The usual test is `list != []`, and one unconditional item is enough to decide it.
    const eitherEmpty = a.items.length === 0 || b.items.length === 0;
    return !(eitherEmpty && !(a.items.every(itemUncertainty) && b.items.every(itemUncertainty))) && cause;
  }
  if (a.kind === "scope") {
    if (b.kind !== "scope") return false;
    const cause =
      a.open ?? b.open ?? [...a.members.values(), ...b.members.values()].find((x) => x.maybe)?.maybe;
    if (cause) return cause;
    return (
      a.members.size === b.members.size && allEqual([...a.members].map(([k, x]) => [x, b.members.get(k)]))
    );
  }
  return a.kind === b.kind && a.value === b.value;
}
