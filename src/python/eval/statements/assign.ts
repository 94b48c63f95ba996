// Assigns to and deletes variables, attributes and items.
import type { Expression } from "../../syntax/ast.js";
import { unknownAmong, UnknownValue, type Scope, type Value } from "../../values/values.js";
import { setAttribute } from "../attributes.js";
import { Call, Unmodelled } from "../call.js";
import { contentsOf, useCandidates } from "../candidates.js";
import { Native } from "../code-values.js";
import { boundsOf, evaluate } from "../expressions.js";
import type { Machine } from "../machine.js";
import { unpack } from "../operations/items.js";
import { setItem, setSlice, makeContentsUnknown } from "../operations/subscripts.js";

export function setVariable(m: Machine, scope: Scope, name: string, value: Value): void {
  m.edit(scope.outer?.get(name) ?? scope).set(name, value);
}

/** Runs a change to a collection. When the change is not modelled, the collection's contents become unknown. */
export function changeOrMakeUnknown(call: Call, owner: Value, change: () => Value | void): Value {
  try {
    return change() ?? null;
  } catch (error) {
    if (!(error instanceof Unmodelled)) throw error;
    const result = unknownAmong(call.cause(owner), contentsOf(call.m, owner));
    makeContentsUnknown(call, owner, error.cause);
    return result;
  }
}

const isStar = ({ kind }: Expression) => kind === "star";

/** Assigns a value to a target, or deletes the target when `value` is undefined. */
export function assign(m: Machine, target: Expression, value: Value | undefined, scope: Scope): void {
  if (target.kind === "name") {
    if (value === undefined) m.edit(scope).delete(target.name);
    else setVariable(m, scope, target.name, value);
    if (value instanceof Native) value.behaviour.onAssignedTo?.(scope, target.name);
    return;
  }
  const call = new Call(m, target.at);
  if (target.kind === "attribute") {
    setAttribute(
      call,
      evaluate(m, target.owner, scope),
      target.name,
      value === undefined ? call.unknown() : value,
    );
  } else if (target.kind === "index") {
    const { key } = target;
    const change = (owner: Value): Value => {
      if (owner instanceof UnknownValue && owner.candidates.length > 0)
        return useCandidates(m, owner, change);
      if (key.kind === "slice")
        return changeOrMakeUnknown(call, owner, () => setSlice(call, owner, boundsOf(m, key, scope), value));
      return m.mapOptions(evaluate(m, key, scope), (it) =>
        changeOrMakeUnknown(call, owner, () => setItem(call, owner, it, value)),
      );
    };
    m.mapOptions(evaluate(m, target.owner, scope), change);
  } else if (target.kind === "tuple" || target.kind === "list") {
    const { items } = target;
    const star = items.findIndex(isStar);
    const values = value === undefined ? [] : unpack(call, value, items.length, star);
    for (let index = 0, item; (item = items[index]); index++)
      assign(m, item.kind === "star" ? item.value : item, values[index], scope);
  }
}
