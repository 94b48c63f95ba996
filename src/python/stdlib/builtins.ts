// Models the built-in functions, which need no import.
import type { Span } from "../../model/source.js";
import {
  binary,
  Builtin,
  callMethod,
  equal,
  every,
  fixed,
  formatValue,
  getAttribute,
  guardOf,
  itemPasses,
  integer,
  invoke,
  itemsOf,
  boundedConcat,
  mapItems,
  Native,
  order,
  originOf,
  put,
  reprOf,
  setOf,
  some,
  strOf,
  truthOf,
  expandOptions,
  type Call,
} from "../eval/api.js";
import { EXCEPTIONS } from "../values/exceptions.js";
import { newGuard, opposite } from "../values/heap.js";
import { typeName } from "../values/inspect.js";
import { hole, Str, str } from "../values/str.js";
import {
  Class,
  Dict,
  Float,
  fromTruth,
  Instance,
  instanceOf,
  list,
  Maybe,
  ownEntry,
  Seq,
  tuple,
  withGuard,
  unknownItems,
  UnknownValue,
  valueOf,
  type Item,
  type Value,
} from "../values/values.js";
import { filter, zip } from "./itertools.js";
import { open } from "./system/files.js";
import { exit } from "./system/sys.js";
import { intFromBytes } from "./types/bytes.js";
import { sorted, updateDict } from "./types/collections.js";
import { toNumber } from "./types/numbers.js";
import { OBJECT_FUNCTIONS } from "./types/objects.js";

/** A range with more items than this is computed lazily. */
const MAX_LISTED_RANGE = 1000;
/** These match the built-in names that are not modelled. Those in `RUNS_CODE` may have side effects. */
const RUNS_CODE = /^(eval|exec|compile|__import__|globals|locals|delattr)$/;
const OTHERS =
  /^(__\w+__|[A-Z]\w*(Error|Warning|Group|Iteration)|Ellipsis|NotImplemented|aiter|anext|ascii|bin|breakpoint|complex|dir|hash|help|id|input|oct|slice)$/;

const iterator = (items: Item[], at?: Span) => new Seq("iterator", items, at);

function length(call: Call): Value {
  const value = call.value(0);
  if (value instanceof Str) {
    call.m.countTextSteps(value.text.length);
    return /[\uD800-\uDFFF]/.test(call.text(0)) ? Array.from(value.text).length : value.text.length;
  }
  if (value instanceof Seq && !value.data.some((item) => item instanceof Maybe)) return value.data.length;
  if (value instanceof Dict && [...value.data.keys()].some((hash) => typeof hash === "symbol"))
    throw call.unmodelled(value);
  return callMethod(call, value, "__len__") ?? call.certain(call.items(0)).length;
}

function range(call: Call): Value {
  const [start, stop] = call.args.length > 1 ? [call.int(0), call.int(1)] : [0, call.int(0)];
  const step = call.int(2, undefined, 1);
  if (step === 0) throw call.error("ValueError", "the step of a range cannot be zero");
  function* items() {
    for (let value = start; step > 0 ? value < stop : value > stop; value += step) yield value;
  }
  if ((stop - start) / step > MAX_LISTED_RANGE) return new Native("range", {}, { items, harmless: true });
  const listed = [...items()];
  call.m.countSteps(listed.length >> 2);
  return tuple(listed);
}

function minOrMax(call: Call, sign: number): Value {
  const values = call.args.length > 1 ? call.args : call.certain(call.items(0));
  const key = call.optional(-1, "key");
  const by = (value: Value) => (key ? invoke(call.with([value]), key) : value);
  if (values.length > 0)
    return values.reduce((best, value) => (sign * order(call, by(value), by(best)) > 0 ? value : best));
  if (!call.keywords.has("default")) throw call.error("ValueError", "the sequence is empty");
  return call.value(-1, "default");
}

/** Models `iter(function, sentinel)`. From the first result that may be the sentinel, the items are unknown. */
function untilSentinel(outer: Call): Native {
  function* items(call: Call): Generator<Item> {
    for (;;) {
      const value = invoke(call.with([]), outer.value(0));
      const isLast = equal(call, value, outer.value(1));
      if (isLast === true) return;
      yield withGuard(value, isLast === false ? undefined : opposite(isLast));
      if (isLast !== false) return yield unknownItems(isLast);
    }
  }
  return new Native("callable_iterator", {}, { items, harmless: true });
}

function next(call: Call): Value {
  const source = call.value(0);
  if (!(source instanceof Seq)) throw call.unmodelled(source);
  call.m.countSteps(source.data.length >> 4);
  const item = call.m.edit(source).shift();
  if (item instanceof Maybe)
    return call.m.choose(
      item.guard,
      () => item.value,
      () => next(call),
    );
  if (item !== undefined) return item;
  if (call.args.length < 2) throw call.error("StopIteration", "");
  return call.value(1);
}

function print(call: Call): Value {
  const file = call.optional(-1, "file") ?? call.m.process.data.get(".stdout");
  call.m.firstPrinted ??= call.given(0);
  if (!(file instanceof Native) || file.behaviour.harmless) return null;
  const given = (name: string, fallback: string) =>
    call.optional(-1, name) === undefined ? str(fallback) : call.str(-1, name);
  const parts = call.args.flatMap((value, index) => [
    ...(index > 0 ? [given("sep", " ")] : []),
    strOf(call, value),
  ]);
  invoke(call.with([boundedConcat(call, [...parts, given("end", "\n")])]), getAttribute(call, file, "write"));
  if (call.flag(-1, "flush")) invoke(call.with([]), getAttribute(call, file, "flush"));
  return null;
}

const collect = (call: Call) => (call.args.length > 0 ? call.items(0) : []);

const FUNCTIONS: Readonly<Record<string, (call: Call) => Value>> = {
  str: (call) => {
    const value = call.given(0);
    if (value === undefined) return str("");
    const decodes = value instanceof Str && call.args.length + call.keywords.size > 1;
    return decodes
      ? invoke(call.with(call.args.slice(1), call.keywords), getAttribute(call, value, "decode"))
      : strOf(call, value);
  },
  bytes: (call) => {
    const value = call.value(0);
    if (value instanceof UnknownValue) return hole(value.cause, true);
    if (call.str(0).isBytes) return call.str(0);
    return invoke(call.with(call.args.slice(1), call.keywords), getAttribute(call, call.str(0), "encode"));
  },
  // Changes to a bytearray are not tracked, so it is modelled only when its contents are unknown anyway.
  bytearray: (call) => (call.str(0).cause && call.str(0).isBytes ? call.str(0) : call.unknown()),
  memoryview: (call) => call.value(0),
  repr: (call) => reprOf(call, call.value(0)),
  format: (call) => formatValue(call, call.value(0), call.args.length > 1 ? call.text(1) : ""),
  int: (call) => toNumber(call, false),
  float: (call) => toNumber(call, true),
  bool: (call) => fromTruth(truthOf(call, call.given(0) ?? false)),
  list: (call) =>
    list(collect(call), originOf(call.given(0)) ?? (call.args.length === 0 ? call.at : undefined)),
  tuple: (call) => tuple(collect(call), originOf(call.given(0))),
  set: (call) => setOf(call, collect(call), originOf(call.given(0))),
  frozenset: (call) => setOf(call, collect(call), originOf(call.given(0))),
  dict: (call) => {
    const dict = new Dict("dict");
    updateDict(call, dict);
    return dict;
  },
  object: () => new Instance(new Class("object")),
  type: (call) => {
    const value = call.value(0);
    const type =
      instanceOf(value)?.type ?? (value instanceof UnknownValue ? undefined : BUILTINS.get(typeName(value)));
    return type ?? call.unknown(value);
  },
  len: length,
  range,
  zip,
  next,
  iter: (call) =>
    call.args.length > 1 ? untilSentinel(call) : iterator(call.items(0), originOf(call.value(0))),
  reversed: (call) => iterator(call.items(0).reverse(), originOf(call.value(0))),
  sorted: (call) => list(sorted(call, expandOptions(call.items(0))), originOf(call.value(0))),
  enumerate: (call) => {
    let count: Value = call.int(1, "start", 0);
    return iterator(
      call.items(0).map((item) => {
        const pair = withGuard(tuple([count, valueOf(item)]), guardOf(item));
        count = item instanceof Maybe ? new UnknownValue(item.guard) : binary(call, "+", count, 1);
        return pair;
      }),
    );
  },
  map: (call) => {
    const rows = call.args.length > 2 ? zip(call.with(call.args.slice(1))).data : undefined;
    const apply = (value: Value) =>
      invoke(call.with(rows ? call.certain(itemsOf(call, value)) : [value]), call.value(0));
    return iterator(mapItems(call, rows ?? call.items(1), apply));
  },
  filter: (call) => filter(call, true),
  any: (call) => fromTruth(some(call.items(0), (item) => itemPasses(call, item, (it) => truthOf(call, it)))),
  all: (call) =>
    fromTruth(
      every(call.items(0), (item) => {
        const truth = truthOf(call, valueOf(item));
        return truth !== true && item instanceof Maybe ? newGuard(item.guard) : truth;
      }),
    ),
  min: (call) => minOrMax(call, -1),
  max: (call) => minOrMax(call, 1),
  sum: (call) =>
    call
      .certain(call.items(0))
      .reduce((total, value) => binary(call, "+", total, value), call.given(1, "start") ?? 0),
  abs: (call) => {
    const value = call.value(0);
    return value instanceof Float ? new Float(Math.abs(value.value)) : Math.abs(call.int(0));
  },
  round: (call) => {
    const value = call.value(0);
    if (!(value instanceof Float) || call.args.length > 1)
      return call.args.length > 1 ? call.unknown() : call.int(0);
    return integer(call, Number(fixed(value.value, 0)));
  },
  pow: (call) => (call.args.length > 2 ? call.unknown() : binary(call, "**", call.value(0), call.value(1))),
  divmod: (call) =>
    tuple(["//", "%"].map((operator) => binary(call, operator, call.value(0), call.value(1)))),
  ord: (call) => call.text(0).codePointAt(0) ?? call.unknown(),
  chr: (call) =>
    call.int(0) >= 0 && call.int(0) < 0xd800 ? str(String.fromCharCode(call.int(0))) : call.unknown(),
  hex: (call) => formatValue(call, call.int(0), "#x"),
  ...OBJECT_FUNCTIONS,
  print,
  open: (call) => open(call),
  exit: (call) => exit(call),
  quit: (call) => exit(call),
};

const fromKeys = new Builtin("fromkeys", (call) => {
  const dict = new Dict("dict", new Map(), originOf(call.value(0)));
  for (const item of call.items(0)) put(call, dict, valueOf(item), call.given(1) ?? null, guardOf(item));
  return dict;
});

const MEMBERS_OF_TYPES: Readonly<Record<string, Builtin["members"]>> = {
  dict: { fromkeys: fromKeys },
  int: { from_bytes: new Builtin("from_bytes", intFromBytes) },
  bytes: {
    fromhex: new Builtin("fromhex", (call) =>
      call.str(0).derive(Buffer.from(call.text(0).replace(/\s/g, ""), "hex").toString("latin1"), true),
    ),
  },
};

const BUILTINS = new Map(
  Object.entries(FUNCTIONS).map(([name, run]) => [
    name,
    new Builtin(name, run, ownEntry(MEMBERS_OF_TYPES, name)),
  ]),
);

/** Looks up a built-in name. Returns undefined when Python has no such name. */
export function builtin(name: string, at: Span): Value | undefined {
  const known = BUILTINS.get(name) ?? EXCEPTIONS.get(name);
  if (known || !(OTHERS.test(name) || RUNS_CODE.test(name))) return known;
  return new UnknownValue({ reason: `\`${name}\` is not modelled`, at }, undefined, RUNS_CODE.test(name));
}
