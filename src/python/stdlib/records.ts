// Models dataclasses and named tuples, the classes whose objects are made from a list of fields.
import {
  callMethod,
  classOf,
  dictOf,
  Func,
  getAttribute,
  harmlessNative,
  invoke,
  boundedConcat,
  mapItems,
  Method,
  Native,
  reprOf,
  type Call,
} from "../eval/api.js";
import { Str, str } from "../values/str.js";
import { Class, Dict, Instance, ownEntry, Seq, tuple, type Value } from "../values/values.js";
import { decorator } from "./functools.js";

interface Field {
  readonly name: string;
  readonly fallback?: Value | undefined;
  readonly factory?: Value | undefined;
  /** These four are the options of `dataclasses.field`. */
  readonly init: boolean;
  readonly repr: boolean;
  readonly compare: boolean;
  readonly keywordOnly: boolean;
}

const fieldsOfClass = new WeakMap<Class, readonly Field[]>();

function fieldsOf(type: Class): readonly Field[] {
  return fieldsOfClass.get(type) ?? type.bases.flatMap(fieldsOf);
}

/** Makes a field. `given` is what the class's body assigns to the name: a default, or the result of `field(...)`. */
function fieldOf(name: string, given: Value | undefined, keywordOnly = false): Field {
  const options = given instanceof Native && given.type === "field" ? given.members : undefined;
  const option = (key: string) => ownEntry(options ?? {}, key) as Value | undefined;
  return {
    name,
    fallback: options ? option("default") : given,
    factory: option("default_factory"),
    init: option("init") !== false,
    repr: option("repr") !== false,
    compare: option("compare") !== false,
    keywordOnly: (option("kw_only") ?? keywordOnly) === true,
  };
}

function self(call: Call): Instance {
  const value = call.value(0);
  if (!(value instanceof Instance)) throw call.unmodelled(value);
  return value;
}

function initialize(call: Call, fields: readonly Field[]): null {
  const record = self(call);
  const wrong = (what: string) => call.error("TypeError", `${record.type.name}() ${what}`);
  const unexpected = [...call.keywords.keys()].find((key) => !fields.some(({ name }) => name === key));
  if (unexpected !== undefined) throw wrong(`got an unexpected argument '${unexpected}'`);
  let position = 0;
  for (const { name, init, keywordOnly, fallback, factory } of fields) {
    let value = init ? call.given(keywordOnly ? -1 : ++position, name) : undefined;
    if (value === undefined) value = factory ? invoke(call.with([]), factory) : fallback;
    if (value !== undefined) call.m.edit(record.names).set(name, value);
    else if (init) throw wrong(`is missing the argument '${name}'`);
  }
  // The parameters of `__post_init__` are the fields that are declared with `InitVar`.
  const post = record.type.find("__post_init__");
  const extra = post instanceof Func ? post.syntax.parameters.slice(1) : [];
  callMethod(call, record, "__post_init__", ...extra.map(({ name }) => getAttribute(call, record, name)));
  return null;
}

function valuesOf(call: Call, record: Instance): [name: string, value: Value][] {
  return fieldsOf(record.type).map(({ name }) => [name, getAttribute(call, record, name)]);
}

function describe(call: Call): Str {
  const record = self(call);
  const parts = fieldsOf(record.type)
    .filter(({ repr }) => repr)
    .flatMap(({ name }, index) => [
      str(`${index > 0 ? ", " : ""}${name}=`),
      reprOf(call, getAttribute(call, record, name)),
    ]);
  return boundedConcat(call, [str(`${record.type.name}(`), ...parts, str(")")]);
}

function declare(type: Class, added: readonly Field[]): Class {
  const fields = [...new Map([...fieldsOf(type), ...added].map((it) => [it.name, it])).values()];
  fieldsOfClass.set(type, fields);
  type.fields = fields.filter(({ compare }) => compare).map(({ name }) => name);
  const positional = fields.filter(({ init, keywordOnly }) => init && !keywordOnly);
  const generated = {
    __init__: new Method("__init__", (call) => initialize(call, fields)),
    __repr__: new Method("__repr__", describe),
    __match_args__: tuple(positional.map(({ name }) => str(name))),
    ...(type.extends("tuple") && { _fields: tuple(fields.map(({ name }) => str(name))) }),
  };
  const { data } = type.names;
  for (const [name, value] of Object.entries(generated)) if (!data.has(name)) data.set(name, value);
  for (const { name, fallback } of added) if (fallback !== undefined) data.set(name, fallback);
  return type;
}

function declareAnnotated(type: Value, keywordOnly = false): Value {
  if (!(type instanceof Class)) return type;
  return declare(
    type,
    type.annotated.map((name) => fieldOf(name, type.names.data.get(name), keywordOnly)),
  );
}

function replace(call: Call): Value {
  const record = self(call);
  const kept = fieldsOf(record.type).flatMap(({ name, init }): [string, Value][] =>
    init ? [[name, getAttribute(call, record, name)]] : [],
  );
  return invoke(call.with([], new Map([...kept, ...call.keywords])), record.type);
}

/** Turns the dataclasses in a value into dicts or tuples, at any depth. */
function flatten(call: Call, value: Value, as: "dict" | "tuple"): Value {
  call.m.countSteps(1);
  const inner = (it: Value) => flatten(call, it, as);
  if (value instanceof Seq) return new Seq(value.type, mapItems(call, value.data, inner), value.at);
  if (value instanceof Dict && value.type === "dict")
    return new Dict(
      "dict",
      new Map(Array.from(value.data, ([hash, it]) => [hash, { ...it, value: inner(it.value) }])),
    );
  if (!(value instanceof Instance) || !value.type.fields || value.type.extends("tuple")) return value;
  const pairs = valuesOf(call, value).map(([name, it]) => [name, inner(it)] as const);
  return as === "dict" ? dictOf(call, pairs) : tuple(pairs.map(([, it]) => it));
}

export function dataclassesModule(): Native {
  return harmlessNative("dataclasses", {
    dataclass: decorator((call, options) => declareAnnotated(call.value(0), options.flag(-1, "kw_only"))),
    field: (call) => new Native("field", Object.fromEntries(call.keywords)),
    fields: (call) => {
      const given = call.value(0);
      const type = given instanceof Class ? given : self(call).type;
      return tuple(fieldsOf(type).map(({ name }) => harmlessNative("Field", { name: str(name) })));
    },
    replace,
    asdict: (call) => flatten(call, call.value(0), "dict"),
    astuple: (call) => flatten(call, call.value(0), "tuple"),
  });
}

function tupleBase(): Class {
  return classOf("tuple", [], {
    _replace: replace,
    _asdict: (call) => dictOf(call, valuesOf(call, self(call))),
  });
}

/** Makes the base class `typing.NamedTuple`. */
export function namedTupleBase(): Class {
  return classOf("NamedTuple", [tupleBase()], {
    __init_subclass__: (call) => declareAnnotated(call.value(0)),
  });
}

/** Models `collections.namedtuple`. */
export function namedTuple(call: Call): Class {
  const given = call.value(1, "field_names");
  const names =
    given instanceof Str
      ? call
          .asText(given)
          .split(/[\s,]+/)
          .filter(Boolean)
      : call.certain(call.items(1, "field_names")).map((it) => call.asText(it));
  const defaults = call.optional(-1, "defaults") ? call.certain(call.items(-1, "defaults")) : [];
  const fields = names.map((name, index) => fieldOf(name, defaults[index + defaults.length - names.length]));
  return declare(new Class(call.text(0, "typename"), [tupleBase()]), fields);
}
