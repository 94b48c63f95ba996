// Models `functools` and `operator`.
import {
  binary,
  Builtin,
  getAttribute,
  getItem,
  harmlessNative,
  invoke,
  lookUp,
  Method,
  put,
  type Call,
  type Native,
} from "../eval/api.js";
import { str } from "../values/str.js";
import { Dict, tuple, type Value } from "../values/values.js";
import { withRole } from "./types/objects.js";

/** Makes a decorator that works as both `@name` and `@name(options)`. `options` is the call that has the options. */
export function decorator(apply: (call: Call, options: Call) => Value): (call: Call) => Value {
  return (outer) =>
    typeof outer.given(0) === "object" && outer.given(0) !== null
      ? apply(outer, outer)
      : new Builtin("decorator", (call) => apply(call, outer));
}

function cached(outer: Call): Method {
  const results = new Dict("dict");
  return new Method("cache", (call) => {
    const key = tuple([...call.args, ...[...call.keywords].flatMap(([name, value]) => [str(name), value])]);
    const { slot, present } = lookUp(call, results, key);
    if (slot && present === true) return call.m.narrow(slot.value);
    const result = invoke(call, outer.value(0));
    put(call, results, key, result);
    return result;
  });
}

export function functoolsModule(): Native {
  return harmlessNative("functools", {
    cache: cached,
    lru_cache: decorator(cached),
    cached_property: withRole("cached_property"),
    total_ordering: (call) => call.value(0),
    wraps: () => new Builtin("wraps", (call) => call.value(0)),
    partial: (outer) =>
      new Builtin("partial", (call) =>
        invoke(
          call.with([...outer.args.slice(1), ...call.args], new Map([...outer.keywords, ...call.keywords])),
          outer.value(0),
        ),
      ),
    reduce: (call) => {
      const [start, ...values] = [...call.args.slice(2), ...call.certain(call.items(1))];
      return values.reduce((total, value) => invoke(call.with([total, value]), call.value(0)), start ?? null);
    },
  });
}

const OPERATORS = { add: "+", concat: "+", sub: "-", mul: "*", truediv: "/", or_: "|", and_: "&", xor: "^" };

/** Models `itemgetter` or `attrgetter`, whose result returns one part of its argument or a tuple of several. */
function getter(part: (call: Call, owner: Value, key: Value) => Value): (call: Call) => Value {
  return (outer) =>
    new Builtin("getter", (call) => {
      const parts = outer.args.map((key) => part(call, call.value(0), key));
      return parts.length === 1 ? (parts[0] ?? null) : tuple(parts);
    });
}

export function operatorModule(): Native {
  const operations = Object.entries(OPERATORS).map(
    ([name, sign]) => [name, (call: Call) => binary(call, sign, call.value(0), call.value(1))] as const,
  );
  return harmlessNative("operator", {
    ...Object.fromEntries(operations),
    itemgetter: getter(getItem),
    attrgetter: getter((call, owner, key) =>
      call
        .asText(key)
        .split(".")
        .reduce((value, name) => getAttribute(call, value, name), owner),
    ),
    methodcaller: (outer) =>
      new Builtin("methodcaller", (call) =>
        invoke(
          call.with(outer.args.slice(1), outer.keywords),
          getAttribute(call, call.value(0), outer.text(0)),
        ),
      ),
  });
}
