// Follows an unknown value to the objects that it may be. After `lists[key].append(path)` with an unknown key, any of
// the lists may hold the path, so none of them is known to be unchanged.
import type { Unknown } from "../../model/source.js";
import { newGuard } from "../values/heap.js";
import {
  Dict,
  list,
  Seq,
  unknownAmong,
  unknownItems,
  UnknownValue,
  valueOf,
  type Value,
} from "../values/values.js";
import { Unmodelled } from "./call.js";
import type { Machine } from "./machine.js";
import { Raised } from "./raised.js";

/** Returns the known objects that an unknown value may be. */
export function candidatesOf(m: Machine, value: UnknownValue): Value[] {
  const found = new Set<Value>(value.candidates);
  for (const next of found) {
    if (!(next instanceof UnknownValue)) continue;
    for (const inner of next.options ? [next.options.yes, next.options.no] : next.candidates)
      found.add(inner);
  }
  m.countSteps(found.size);
  return [...found].filter((it) => !(it instanceof UnknownValue));
}

/**
 * Applies `use` to each object that an unknown value may be, each under a condition of its own. Returns an unknown
 * value that may be any of the results.
 */
export function useCandidates(
  m: Machine,
  value: UnknownValue,
  use: (candidate: Value) => Value | void,
): UnknownValue {
  const results: Value[] = [];
  for (const candidate of candidatesOf(m, value)) {
    m.when(newGuard(value.cause), () => {
      try {
        results.push(use(candidate) ?? null);
      } catch (error) {
        // A failure says nothing about the script, because the value may never be this candidate.
        if (!(error instanceof Raised) && !(error instanceof Unmodelled)) throw error;
      }
    });
  }
  return unknownAmong(value.cause, results, value.isCode);
}

/** Returns the items of a sequence or the values of a dict, and nothing for any other value. */
export function contentsOf(m: Machine, owner: Value): Value[] {
  const contents =
    owner instanceof Seq
      ? owner.data.map(valueOf)
      : owner instanceof Dict
        ? Array.from(owner.data.values(), ({ value }) => value)
        : [];
  m.countSteps(contents.length);
  return contents;
}

/**
 * Returns the result of an operation that is not modelled. It may be an object that an operand holds, as with `max`, or
 * a new list of such objects, as with a slice.
 */
export function unknownResult(m: Machine, cause: Unknown, operands: readonly Value[]): UnknownValue {
  const contents = operands.flatMap((operand) => contentsOf(m, operand));
  const held = unknownAmong(cause, contents);
  if (held.candidates.length === 0) return held;
  return unknownAmong(cause, [held, list([unknownItems(cause, [held])])]);
}
