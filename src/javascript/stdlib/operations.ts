// This file implements the operations that translated JavaScript calls at run time, on the Python evaluator's
// values. `undefined` and `null` are both `None`, an array is a list, and an object is a dict.
import type { Call } from "../../python/eval/call.js";
import { useCandidates } from "../../python/eval/candidates.js";
import { Builtin, Native } from "../../python/eval/code-values.js";
import { boundedConcat } from "../../python/eval/operations/items.js";
import { binary } from "../../python/eval/operations/operators.js";
import { getSlice, setItem } from "../../python/eval/operations/subscripts.js";
import { changeOrMakeUnknown } from "../../python/eval/statements/assign.js";
import { exceptionClass } from "../../python/values/exceptions.js";
import { Str } from "../../python/values/str.js";
import { Dict, fromTruth, Instance, Seq, UnknownValue, type Value } from "../../python/values/values.js";
import { globalOf } from "./globals.js";
import { isTruthy, memberOf, textOf } from "./members.js";

const operation = (run: (call: Call) => Value) => new Builtin("operation", run);

function setMember(call: Call, owner: Value, key: Value, value: Value): void {
  if (owner instanceof Native) owner.behaviour.assign?.(key, value, call);
  else if (owner instanceof UnknownValue)
    useCandidates(call.m, owner, (it) => setMember(call, it, key, value));
  else if (owner instanceof Seq && key === owner.data.length) call.m.edit(owner).push(value);
  else changeOrMakeUnknown(call, owner, () => setItem(call, owner, key, value));
}

export const OPERATIONS = {
  truthy: operation((call) => fromTruth(isTruthy(call, call.value(0)))),
  text: operation((call) => textOf(call, call.value(0))),
  add: operation((call) => {
    const [a, b] = [call.value(0), call.value(1)];
    if (a instanceof Str || b instanceof Str) return boundedConcat(call, [textOf(call, a), textOf(call, b)]);
    return typeof a === "number" && typeof b === "number" ? binary(call, "+", a, b) : call.unknown(a, b);
  }),
  member: operation((call) => memberOf(call, call.value(0), call.value(1))),
  setMember: operation((call) => {
    setMember(call, call.value(0), call.value(1), call.value(2));
    return call.value(2);
  }),
  rest: operation((call) =>
    call.value(0) instanceof Seq
      ? getSlice(call, call.value(0), [call.value(1), null, null])
      : call.unknown(),
  ),
  keys: operation((call) => (call.value(0) instanceof Dict ? call.value(0) : call.unknown(call.value(0)))),
  global: operation((call) => globalOf(call, call.text(0), call.text(1))),
  defaultExport: operation((call) => {
    const module = call.value(0);
    return (module instanceof Instance ? module.names.data.get("default") : undefined) ?? module;
  }),
  /**
   * Returns the class that a `catch` clause handles. `Exception` excludes the exit that `process.exit`
   * raises, which a script cannot catch.
   */
  catchable: operation(() => exceptionClass("Exception")),
  unknown: operation((call) => call.unknown(...call.args)),
  unknownCode: operation((call) => new UnknownValue(call.cause(), undefined, true)),
  stop: operation((call) => {
    call.m.at = call.at;
    return call.m.stop("this statement is not modelled");
  }),
};
