// Models `list`, `dict` and `set` as base classes of a script's own classes.
import { Builtin, classOf, invoke, type Call, type Methods } from "../../eval/api.js";
import { Class, Dict, Instance, list, Seq, type Value } from "../../values/values.js";
import { DICT_METHODS, LIST_METHODS, SET_METHODS } from "./collections.js";

const OVERRIDES = ["__getitem__", "__setitem__", "__missing__", "__iter__", "__contains__"];

/** Makes methods that take their collection as the first argument, so that they can be called through `super()`. */
function unbound<T extends Seq | Dict>(methods: Methods<T>, isOwn: (value: Value) => value is T) {
  const entries = Object.entries(methods).map(([name, method]) => {
    const run = (call: Call) => {
      const self = call.value(0);
      return isOwn(self) ? method(call.with(call.args.slice(1), call.keywords), self) : call.unknown(self);
    };
    return [name, run] as const;
  });
  return Object.fromEntries(entries);
}

/** Returns the base class that stands for `list`, `dict` or `set`, and undefined for any other built-in. */
export function collectionClass({ name }: Builtin): Class | undefined {
  if (name !== "list" && name !== "dict" && name !== "set") return undefined;
  const methods =
    name === "list"
      ? unbound(LIST_METHODS, (value) => value instanceof Seq)
      : unbound(name === "set" ? SET_METHODS : DICT_METHODS, (value) => value instanceof Dict);
  const fill = methods[name === "list" ? "extend" : "update"];
  return classOf(name, [], {
    ...methods,
    __init__: (call) => (call.args.length + call.keywords.size > 1 ? (fill?.(call) ?? null) : null),
    __new__: (call) => {
      const type = call.value(0);
      // Subscripts and loops go straight to the collection, so a class that overrides them is not modelled.
      if (!(type instanceof Class) || OVERRIDES.some((special) => type.find(special)))
        throw call.unmodelled();
      const self = name === "list" ? list([], call.at) : new Dict(name);
      self.instance = new Instance(type);
      invoke(call.with([self, ...call.args.slice(1)], call.keywords), type.find("__init__") ?? null);
      return self;
    },
  });
}
