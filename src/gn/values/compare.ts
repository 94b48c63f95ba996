import { optionsOf, isText } from "./text.js";
import { mayEqual } from "./value.js";
import type { Cause, Text, Value } from "./value.js";

/** True, false, or why it is not known. */
export type Verdict = boolean | Cause;

/** Why it is not known whether, or how many times, an item is in its list. */
export function doubtOfItem(item: Value): Cause | undefined {
  return item.maybe ?? (item.kind === "unknown" && item.pattern === undefined ? item.cause : undefined);
}

/** Why it is not known how many items a list has. */
export function doubtOfLength(items: readonly Value[]): Cause | undefined {
  const doubtful = items.find(doubtOfItem);
  return doubtful && doubtOfItem(doubtful);
}

/** The first thing that is unknown about a value, at any depth. */
export function doubtIn(value: Value): Cause | undefined {
  if (value.kind === "unknown") return value.cause;
  if (value.kind !== "list" && value.kind !== "scope") return undefined;
  for (const part of value.kind === "list" ? value.items : value.members.values()) {
    const cause = part.maybe ?? doubtIn(part);
    if (cause) return cause;
  }
  return value.kind === "scope" ? value.open : undefined;
}

function mayBeSame(a: Text, b: Text): boolean {
  const some = (from: Text, other: Text) => optionsOf(from)?.some((option) => mayEqual(other, option.value));
  return some(a, b) ?? some(b, a) ?? true;
}

function allEqual(pairs: readonly (readonly [Value, Value | undefined])[]): Verdict {
  let verdict: Verdict = true;
  for (const [a, b] of pairs) {
    const same = b !== undefined && equal(a, b);
    if (same === false) return false;
    if (verdict === true) verdict = same;
  }
  return verdict;
}

export function equal(a: Value, b: Value): Verdict {
  if (a.kind === "unknown") {
    if (a === b) return true;
    return (a.pattern === undefined || (isText(b) && mayBeSame(a, b))) && a.cause;
  }
  if (b.kind === "unknown") return equal(b, a);
  if (a.kind === "list") {
    if (b.kind !== "list") return false;
    const cause = doubtOfLength(a.items) ?? doubtOfLength(b.items);
    if (!cause) return a.items.length === b.items.length && allEqual(a.items.map((x, i) => [x, b.items[i]]));
    // `list != []` is the usual test, and one certain item settles it.
    const eitherEmpty = a.items.length === 0 || b.items.length === 0;
    return !(eitherEmpty && !(a.items.every(doubtOfItem) && b.items.every(doubtOfItem))) && cause;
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
