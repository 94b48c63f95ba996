// Models `enum`.
import {
  classOf,
  dictOf,
  equal,
  Func,
  getItem,
  harmlessNative,
  invoke,
  boundedConcat,
  Method,
  Native,
  reprOf,
  strOf,
  type Call,
} from "../eval/api.js";
import { Str, str } from "../values/str.js";
import { Class, Instance, instanceOf, Seq, StrMember, type Value } from "../values/values.js";
import { FLAG_METHODS, flagOf, isOneBit, nameCombinations, nextBit } from "./enum-flag.js";

const AUTO = harmlessNative("enum.auto");

function attribute(member: Value, name: string): Value {
  return instanceOf(member)?.names.data.get(name) ?? null;
}

function newMember(call: Call, type: Class, name: string, value: Value): Value {
  const isInteger = type.extends("int") && typeof value === "number";
  const instance = new Instance(type, undefined, isInteger ? value : undefined);
  const member = type.extends("str") && value instanceof Str ? new StrMember(value, instance) : instance;
  instance.names.data.set("name", str(name)).set("value", value);
  if (type.find("__new__") instanceof Func) {
    // A custom `__new__` may give the member any value and any attribute.
    instance.names.incomplete = call.cause();
    instance.names.data.delete("value");
  }
  const init = type.find("__init__");
  const args = value instanceof Seq && value.type === "tuple" ? call.certain(value.data) : [value];
  if (init !== undefined) invoke(call.with([member, ...args]), init);
  return member;
}

/** Turns the variables of an enumeration into its members. */
function makeMembers(call: Call, type: Class): null {
  const members = new Map<string, Value>();
  let last: Value = 0;
  for (const [name, given] of type.names.data) {
    if (name.startsWith("_") || given instanceof Func || given instanceof Method) continue;
    if (type.extends("Flag") && given !== AUTO && !isOneBit(given)) continue;
    if (given !== AUTO) last = given;
    else if (type.find("_generate_next_value_")) last = call.unknown();
    else if (type.extends("StrEnum")) last = str(name.toLowerCase());
    else if (type.extends("Flag")) last = nextBit(type);
    else last = typeof last === "number" ? last + 1 : call.unknown();
    const value = last;
    call.m.countSteps(members.size);
    const alias = type.members?.find((member) => equal(call, attribute(member, "value"), value) === true);
    const member = alias ?? newMember(call, type, name, value);
    if (!alias) (type.members ??= []).push(member);
    members.set(name, member);
  }
  for (const [name, member] of members) type.names.data.set(name, member);
  if (type.extends("Flag")) nameCombinations(type);
  type.names.data.set("__members__", dictOf(call, members));
  return null;
}

/** Models both `Kind(value)`, which looks up a member, and `Enum("Kind", names)`, which makes an enumeration. */
function construct(call: Call, type: Class): Value {
  const given = call.value(1);
  if (type.members && type.extends("Flag")) return flagOf(type, call.int(1));
  if (type.members) {
    const truths = type.members.map(
      (member) => member === given || equal(call, attribute(member, "value"), given),
    );
    if (
      truths.every((truth) => truth === false) &&
      !type.find("_missing_") &&
      !type.members.some(isIncomplete)
    )
      throw call.error("ValueError", `${reprOf(call, given).text} is not a valid ${type.name}`);
    return type.members[truths.indexOf(true)] ?? call.unknown(given);
  }
  const names = call.value(2, "names");
  const made = new Class(call.text(1), [type]);
  const words =
    names instanceof Str
      ? call.asText(names).split(/[\s,]+/)
      : call.certain(names instanceof Seq ? names.data : [call.unknown()]).map((it) => call.asText(it));
  for (const name of words.filter(Boolean)) made.names.data.set(name, AUTO);
  makeMembers(call, made);
  return made;
}

function isIncomplete(member: Value): boolean {
  return instanceOf(member)?.names.incomplete !== undefined;
}

function qualifiedName(call: Call): Str {
  const member = call.value(0);
  return boundedConcat(call, [
    str(`${instanceOf(member)?.type.name}.`),
    call.asStr(attribute(member, "name")),
  ]);
}

function onClass(run: (call: Call, type: Class) => Value): (call: Call) => Value {
  return (call) => {
    const type = call.value(0);
    return type instanceof Class ? run(call, type) : call.unknown(type);
  };
}

export function enumModule(): Native {
  const Enum = classOf("Enum", [], {
    __init_subclass__: onClass(makeMembers),
    __new__: onClass(construct),
    __class_getitem__: onClass((call, type) =>
      getItem(call, type.find("__members__") ?? null, call.value(1)),
    ),
    __str__: qualifiedName,
    __repr__: (call) =>
      boundedConcat(call, [
        str("<"),
        qualifiedName(call),
        str(": "),
        reprOf(call, attribute(call.value(0), "value")),
        str(">"),
      ]),
  });
  const shownAsValue = { __str__: (call: Call) => strOf(call, attribute(call.value(0), "value")) };
  return harmlessNative("enum", {
    Enum,
    Flag: classOf("Flag", [Enum], FLAG_METHODS),
    StrEnum: classOf("StrEnum", [new Class("str"), Enum], shownAsValue),
    IntEnum: classOf("IntEnum", [new Class("int"), Enum], shownAsValue),
    auto: () => AUTO,
    unique: (call) => call.value(0),
  });
}
