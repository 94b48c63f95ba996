// Reads and writes the attributes of values.
import { typeName } from "../values/inspect.js";
import { Str, str } from "../values/str.js";
import {
  Class,
  Dict,
  Instance,
  instanceOf,
  ownEntry,
  Seq,
  UnknownValue,
  type Value,
} from "../values/values.js";
import { orUnknown, type Call } from "./call.js";
import { invoke } from "./calls/invoke.js";
import { useCandidates } from "./candidates.js";
import { Builtin, Func, Method, Native } from "./code-values.js";
import type { Methods } from "./library.js";
import { dictOf } from "./operations/dicts.js";
import { makeContentsUnknown } from "./operations/subscripts.js";

/** Returns the value that stands for a function or object that is not modelled. */
export function unknownCode(call: Call, name: string, mayChangeThings = true): UnknownValue {
  return new UnknownValue({ reason: `\`${name}\` is not modelled`, at: call.at }, undefined, mayChangeThings);
}

function methodOf<T extends Value>(methods: Methods<T>, self: T, name: string): Value {
  const method = ownEntry(methods, name);
  return new Builtin(name, (call) => {
    if (method) return method(call, self);
    makeContentsUnknown(call, self);
    return call.unknown(self);
  });
}

/** Returns a class's member as it is when read from `self`, which is an instance or the class itself. */
export function bind(call: Call, member: Value, self: Value): Value {
  const role = member instanceof Func ? member.role : undefined;
  if (!(member instanceof Func || member instanceof Method) || role === "staticmethod") return member;
  if (self instanceof Class && role !== "classmethod") return member;
  const name = member instanceof Func ? member.syntax.name : member.name;
  const instance = instanceOf(self);
  if (role === "property" || role === "cached_property") {
    const value = invoke(call.with([self]), member);
    if (role === "cached_property" && instance) call.m.edit(instance.names).set(name, value);
    return value;
  }
  const first = role === "classmethod" && instance ? instance.type : self;
  return new Builtin(name, (inner) => invoke(inner.with([first, ...inner.args], inner.keywords), member));
}

/** Returns the decorator `@name.setter` of a property. */
function setterOf({ syntax, scope, defaults, role }: Func): Builtin {
  return new Builtin("setter", (call) => {
    const property = new Func(syntax, scope, defaults, role);
    property.setter = call.value(0);
    return property;
  });
}

/** Looks up an attribute. Returns undefined only when the owner certainly has no such attribute. */
export function findAttribute(call: Call, owner: Value, name: string): Value | undefined {
  if (owner instanceof Native) {
    const member = ownEntry(owner.members, name);
    if (member !== undefined) return typeof member === "function" ? new Builtin(name, member) : member;
    return orUnknown(() => {
      const found = owner.behaviour.attribute?.(name, call);
      return found === undefined
        ? unknownCode(call, `${owner.type}.${name}`, !owner.behaviour.harmless)
        : found;
    });
  }
  if (owner instanceof Instance || owner instanceof Class) {
    const type = owner instanceof Class ? owner : owner.type;
    const held = owner instanceof Instance ? owner.names.data.get(name) : undefined;
    if (held !== undefined) return call.m.narrow(held);
    const member = type.find(name);
    if (member !== undefined) return bind(call, member, owner);
    if (name === "__class__") return type;
    if (name === "__dict__" && owner instanceof Instance && !owner.names.incomplete)
      return dictOf(call, owner.names.data);
    if (name === "__name__" && owner === type) return str(type.name);
    const incomplete = owner.names.incomplete ?? type.incomplete;
    if (incomplete) return new UnknownValue(incomplete, undefined, true);
    const hasMore =
      name.startsWith("_") ||
      type.extends("BaseException") ||
      type.extends("tuple") ||
      type.find("__getattr__");
    return hasMore ? unknownCode(call, `${type.name}.${name}`, false) : undefined;
  }
  const instance = instanceOf(owner);
  if (instance) {
    const { names, type } = instance;
    const member = names.data.has(name) ? names.data.get(name) : type.find(name);
    if (member !== undefined) return bind(call, member, owner);
  }
  const { library } = call.m;
  if (owner instanceof Str) return methodOf(library.stringMethods, owner, name);
  if (owner instanceof Seq) return methodOf(library.listMethods, owner, name);
  if (owner instanceof Dict)
    return methodOf(owner.type === "set" ? library.setMethods : library.dictMethods, owner, name);
  if (owner instanceof UnknownValue) {
    if (owner.options) return call.m.mapOptions(owner, (option) => getAttribute(call, option, name));
    return useCandidates(call.m, owner, (candidate) => getAttribute(call, candidate, name));
  }
  if (owner instanceof Builtin) {
    if (name === "__name__") return str(owner.name);
    // A frozen dataclass sets its own fields in this way.
    if (owner.name === "object" && name === "__setattr__") return library.builtin("setattr", call.at);
    if (owner.name === "str")
      return new Builtin(name, (inner) =>
        invoke(inner.with(inner.args.slice(1)), getAttribute(inner, inner.value(0), name)),
      );
    return ownEntry(owner.members ?? {}, name) ?? unknownCode(call, `${owner.name}.${name}`);
  }
  if (owner instanceof Func && owner.role === "property" && name === "setter") return setterOf(owner);
  return owner === null ? undefined : call.unknown();
}

export function getAttribute(call: Call, owner: Value, name: string): Value {
  const value = findAttribute(call, owner, name);
  if (value === undefined)
    throw call.error("AttributeError", `'${typeName(owner)}' object has no attribute '${name}'`);
  return value;
}

export function setAttribute(call: Call, owner: Value, name: string, value: Value): void {
  call.m.mapOptions(owner, (it) => {
    const instance = instanceOf(it);
    const property = instance?.type.find(name);
    if (property instanceof Func && property.setter) invoke(call.with([it, value]), property.setter);
    else if (instance) call.m.edit(instance.names).set(name, value);
    else if (it instanceof Class && !it.extends("BaseException")) call.m.edit(it.names).set(name, value);
    else if (it instanceof Native) it.behaviour.assign?.(str(`.${name}`), value, call);
    else if (it instanceof UnknownValue)
      useCandidates(call.m, it, (candidate) => setAttribute(call, candidate, name, value));
    return null;
  });
}

/** Calls a method that the value's class defines. Returns undefined when the class has no such method. */
export function callMethod(call: Call, self: Value, name: string, ...args: Value[]): Value | undefined {
  const method = instanceOf(self)?.type.find(name);
  return method === undefined ? undefined : invoke(call.with([self, ...args]), method);
}
