// Models `itertools`. Every finite iterator is computed in full when it is made.
import {
  binary,
  Builtin,
  equal,
  harmlessNative,
  invoke,
  itemsOf,
  iterate,
  mapItems,
  Native,
  originOf,
  truthOf,
  type Call,
} from "../eval/api.js";
import { not, Seq, tuple, withGuard, valueOf, type Item, type Truth, type Value } from "../values/values.js";

const ENDLESS = "endless iterator";

const iterator = (items: Item[]) => new Seq("iterator", items);
const tuples = (rows: Value[][]) => iterator(rows.map((row) => tuple(row)));
const valuesAt = (call: Call, index: number) => call.certain(call.items(index, "iterable"));

function decided(call: Call, truth: Truth): boolean {
  if (typeof truth !== "boolean") throw call.unmodelled(...call.args);
  return truth;
}

/** Returns the first items of an iterable, which may be endless. */
function firstItems(call: Call, source: Value, count: number): Value[] {
  if (source instanceof Seq && source.type === "iterator")
    return call.certain(call.m.edit(source).splice(0, count));
  const items: Item[] = [];
  for (const item of count > 0 ? iterate(call, source) : []) {
    call.m.countSteps(1);
    if (items.push(item) >= count) break;
  }
  return call.certain(items);
}

/** Models the built-in `zip`. */
export function zip(call: Call): Seq {
  const finite = call.args.map((it) =>
    it instanceof Native && it.type === ENDLESS ? undefined : call.certain(itemsOf(call, it)),
  );
  const count = call.args.length === 0 ? 0 : Math.min(...finite.map((column) => column?.length ?? Infinity));
  const columns = call.args.map((it, index) => finite[index] ?? firstItems(call, it, count));
  return tuples(Array.from({ length: count }, (_, row) => columns.map((column) => column[row] ?? null)));
}

function endless(itemAt: (index: number) => Value): Native {
  function* items() {
    for (let index = 0; ; index++) yield itemAt(index);
  }
  return new Native(ENDLESS, {}, { items, harmless: true });
}

function chain(call: Call, sources: readonly Value[]): Seq {
  return new Seq(
    "iterator",
    sources.flatMap((source) => itemsOf(call, source)),
    originOf(sources[0]),
  );
}

function product(call: Call): Seq {
  const columns = call.args.map((source) => call.certain(itemsOf(call, source)));
  let rows: Value[][] = [[]];
  for (let round = call.int(-1, "repeat", 1); round > 0; round--) {
    call.m.countSteps(1);
    for (const values of columns) {
      call.m.countSteps(rows.length * values.length * (1 + (rows[0]?.length ?? 0)));
      rows = rows.flatMap((row) => values.map((value) => [...row, value]));
    }
  }
  return tuples(rows);
}

/** Models `combinations`, which keeps the order of the items, and `permutations`, which does not. */
function selections(call: Call, keepsOrder: boolean): Seq {
  const pick = (values: Value[], count: number): Value[][] => {
    call.m.countSteps(1 + values.length * count);
    if (count <= 0) return [[]];
    return values.flatMap((value, index) =>
      pick(keepsOrder ? values.slice(index + 1) : values.toSpliced(index, 1), count - 1).map((rest) => [
        value,
        ...rest,
      ]),
    );
  };
  const values = valuesAt(call, 0);
  return tuples(pick(values, call.int(1, "r", values.length)));
}

function groupBy(call: Call): Seq {
  const keyOf = call.optional(1, "key");
  const groups: [key: Value, items: Seq][] = [];
  for (const value of valuesAt(call, 0)) {
    const key = keyOf ? invoke(call.with([value]), keyOf) : value;
    const last = groups.at(-1);
    if (last && decided(call, equal(call, last[0], key))) call.m.edit(last[1]).push(value);
    else groups.push([key, iterator([value])]);
  }
  return tuples(groups);
}

function slice(call: Call): Seq {
  const [start, stopIndex] = call.args.length > 2 ? [call.int(1, undefined, 0), 2] : [0, 1];
  const step = call.int(3, undefined, 1);
  const values = firstItems(call, call.value(0), call.int(stopIndex, undefined, Infinity));
  return iterator(values.slice(start).filter((_, index) => index % step === 0));
}

function passes(call: Call, value: Value): Truth {
  const test = call.optional(0);
  return truthOf(call, test ? invoke(call.with([value]), test) : value);
}

/** Models the built-in `filter`, or `filterfalse` when `wanted` is false. */
export function filter(call: Call, wanted: boolean): Seq {
  const kept = call.items(1).flatMap((item) => {
    const passed = passes(call, valueOf(item));
    const truth = wanted ? passed : not(passed);
    return truth === false ? [] : [withGuard(item, truth === true ? undefined : truth)];
  });
  return new Seq("iterator", kept, originOf(call.value(1)));
}

/** Returns the items before the first item that fails the test, and the remaining items. */
function splitAtFailure(call: Call): [Seq, Seq] {
  const values = valuesAt(call, 1);
  const index = values.findIndex((value) => !decided(call, passes(call, value)));
  const end = index < 0 ? values.length : index;
  return [iterator(values.slice(0, end)), iterator(values.slice(end))];
}

function accumulate(call: Call): Seq {
  const [combine, initial] = [call.optional(1, "func"), call.optional(-1, "initial")];
  const totals: Value[] = initial === undefined ? [] : [initial];
  for (const value of valuesAt(call, 0)) {
    const total = totals.at(-1);
    if (total === undefined) totals.push(value);
    else totals.push(combine ? invoke(call.with([total, value]), combine) : binary(call, "+", total, value));
  }
  return iterator(totals);
}

export function itertoolsModule(): Native {
  return harmlessNative("itertools", {
    chain: new Builtin("chain", (call) => chain(call, call.args), {
      from_iterable: new Builtin("from_iterable", (call) => chain(call, call.certain(call.items(0)))),
    }),
    product,
    accumulate,
    groupby: groupBy,
    islice: slice,
    combinations: (call) => selections(call, true),
    permutations: (call) => selections(call, false),
    filterfalse: (call) => filter(call, false),
    takewhile: (call) => splitAtFailure(call)[0],
    dropwhile: (call) => splitAtFailure(call)[1],
    starmap: (call) =>
      iterator(
        mapItems(call, call.items(1), (row) =>
          invoke(call.with(call.certain(itemsOf(call, row))), call.value(0)),
        ),
      ),
    compress: (call) => {
      const selectors = valuesAt(call, 1);
      return iterator(
        valuesAt(call, 0).filter((_, index) => decided(call, truthOf(call, selectors[index] ?? false))),
      );
    },
    pairwise: (call) => {
      const values = valuesAt(call, 0);
      return tuples(values.slice(1).map((value, index) => [values[index] ?? null, value]));
    },
    zip_longest: (call) => {
      const columns = call.args.map((_, index) => valuesAt(call, index));
      const length = Math.max(0, ...columns.map((column) => column.length));
      const fill = call.given(-1, "fillvalue") ?? null;
      const rowAt = (row: number) =>
        columns.map((column) => (row < column.length ? (column[row] ?? null) : fill));
      return tuples(Array.from({ length }, (_, row) => rowAt(row)));
    },
    count: (call) => {
      const [start, step] = [call.int(0, "start", 0), call.int(1, "step", 1)];
      return endless((index) => start + index * step);
    },
    repeat: (call) => {
      const all = endless(() => call.value(0));
      return call.optional(1, "times") === undefined
        ? all
        : iterator(firstItems(call, all, call.int(1, "times")));
    },
  });
}
