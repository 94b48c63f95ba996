// Models the built-in functions that deal with classes and attributes.
import {
  bind,
  Builtin,
  dictOf,
  findAttribute,
  Func,
  getAttribute,
  isInstance,
  Native,
  setAttribute,
  type Call,
} from "../../eval/api.js";
import {
  Class,
  fromTruth,
  Instance,
  instanceOf,
  tuple,
  UnknownValue,
  type Value,
} from "../../values/values.js";

function superOf(call: Call): Value {
  const { self, owner } = call.m.frames.at(-1) ?? {};
  if (!owner || !self || !(instanceOf(self) || self instanceof Class)) throw call.unmodelled();
  const bases = new Class(owner.name, owner.bases);
  const attribute = (name: string) => {
    const member = bases.find(name);
    if (member === undefined && name === "__init__" && owner.extends("BaseException"))
      return new Builtin(name, (it) => (setAttribute(it, self, "args", tuple([...it.args])), null));
    return member === undefined ? undefined : bind(call, member, self);
  };
  return new Native("super", {}, { attribute, harmless: !owner.incomplete });
}

export function withRole(role: Func["role"]): (call: Call) => Value {
  return (call) => {
    const inner = call.value(0);
    return inner instanceof Func ? new Func(inner.syntax, inner.scope, inner.defaults, role) : inner;
  };
}

export const OBJECT_FUNCTIONS: Readonly<Record<string, (call: Call) => Value>> = {
  isinstance: (call) => fromTruth(isInstance(call, call.value(0), call.value(1))),
  issubclass: (call) => {
    const type = call.value(0);
    return type instanceof Class
      ? fromTruth(isInstance(call, new Instance(type), call.value(1)))
      : call.unknown();
  },
  callable: (call) => {
    const value = call.value(0);
    if (value instanceof UnknownValue || value instanceof Instance) return call.unknown(value);
    return value instanceof Func || value instanceof Builtin || value instanceof Class;
  },
  getattr: (call) => {
    const found = (call.args.length > 2 ? findAttribute : getAttribute)(call, call.value(0), call.text(1));
    return found === undefined ? call.value(2) : found;
  },
  hasattr: (call) => {
    const found = findAttribute(call, call.value(0), call.text(1));
    const isSure = call.value(0) instanceof Instance || call.value(0) instanceof Native;
    return found instanceof UnknownValue || !isSure ? call.unknown(found) : found !== undefined;
  },
  setattr: (call) => (setAttribute(call, call.value(0), call.text(1), call.value(2)), null),
  vars: (call) => {
    const value = call.value(0);
    return value instanceof Instance && !value.names.incomplete
      ? dictOf(call, value.names.data)
      : call.unknown(value);
  },
  super: superOf,
  staticmethod: withRole("staticmethod"),
  classmethod: withRole("classmethod"),
  property: withRole("property"),
};
