// Models `enum.Flag`. Its members have one bit set, and its other values are combinations of members.
import type { Call } from "../eval/api.js";
import { str } from "../values/str.js";
import { Instance, list, type Class, type Value } from "../values/values.js";

/** Caches the combinations of each class, so that equal combinations are the same object. */
const combinations = new WeakMap<Class, Map<number, Instance>>();

/** Bitwise operators in JavaScript work on 32 bits. */
const MAX_BITS = 2 ** 30;

export function isOneBit(value: Value): boolean {
  return typeof value === "number" && value <= MAX_BITS && value > 0 && (value & (value - 1)) === 0;
}

function bitsOf(flag: Value): number {
  return flag instanceof Instance ? Number(flag.names.data.get("value")) : NaN;
}

export function nextBit({ members = [] }: Class): number {
  return Math.max(1, ...members.map((member) => bitsOf(member) * 2));
}

export function flagOf(type: Class, bits: number): Value {
  const member = type.members?.find((it) => bitsOf(it) === bits);
  const known = combinations.get(type) ?? new Map<number, Instance>();
  if (member ?? known.has(bits)) return member ?? known.get(bits) ?? null;
  const flag = new Instance(type);
  flag.names.data.set("value", bits);
  flag.names.incomplete = { reason: "the name of a combination of flags is not modelled" };
  combinations.set(type, known.set(bits, flag));
  return flag;
}

/** Turns the variables of the class that are still numbers, such as `NONE = 0`, into flags. */
export function nameCombinations(type: Class): void {
  for (const [name, bits] of type.names.data) {
    if (typeof bits !== "number" || name.startsWith("_")) continue;
    const flag = flagOf(type, bits);
    if (flag instanceof Instance) flag.names.data.set("name", str(name));
    type.names.data.set(name, flag);
  }
}

function onBits(run: (type: Class, own: number, other: number) => Value): (call: Call) => Value {
  return (call) => {
    const [self, other = self] = call.args;
    if (!(self instanceof Instance && other instanceof Instance && other.type === self.type))
      return call.unknown(other);
    return run(self.type, bitsOf(self), bitsOf(other));
  };
}

export const FLAG_METHODS: Readonly<Record<string, (call: Call) => Value>> = {
  __or__: onBits((type, own, other) => flagOf(type, own | other)),
  __and__: onBits((type, own, other) => flagOf(type, own & other)),
  __xor__: onBits((type, own, other) => flagOf(type, own ^ other)),
  __contains__: onBits((_, own, other) => (own & other) === other),
  __bool__: onBits((_, own) => own !== 0),
  __iter__: onBits(({ members = [] }, own) => list(members.filter((member) => bitsOf(member) & own))),
  __str__: (call) => call.unknown(),
  __repr__: (call) => call.unknown(),
};
