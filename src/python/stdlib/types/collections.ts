// Models the methods of lists, tuples, dicts and sets.
import {
  binary,
  changeOrMakeUnknown,
  compare,
  contentsOf,
  copyOf,
  dictOf,
  equal,
  getItem,
  guardOf,
  hashOf,
  invoke,
  itemsOf,
  lookUp,
  order,
  originOf,
  put,
  setItem,
  setOf,
  setOperation,
  setSlice,
  update,
  type Call,
  type Methods,
} from "../../eval/api.js";
import { newGuard } from "../../values/heap.js";
import { causeOf } from "../../values/inspect.js";
import {
  Dict,
  either,
  fromTruth,
  list,
  Seq,
  tuple,
  unknownAmong,
  withGuard,
  valueOf,
  type Item,
  type Slot,
  type Value,
} from "../../values/values.js";

/** Wraps a method that changes its collection, so that a change that is not modelled makes the contents unknown. */
function change<T extends Value>(run: (call: Call, self: T) => Value | void) {
  return (call: Call, self: T) => changeOrMakeUnknown(call, self, () => run(call, self));
}

/** Sorts items by the call's `key` and `reverse`. When any sort key is unknown, the items keep their order. */
export function sorted(call: Call, items: readonly Item[]): Item[] {
  const key = call.optional(-1, "key");
  const sign = call.flag(-1, "reverse") ? -1 : 1;
  const keyed = items.map((item) => ({
    item,
    by: key ? invoke(call.with([valueOf(item)]), key) : valueOf(item),
  }));
  call.m.countSteps(items.length * 4);
  const cause = keyed.map(({ by }) => causeOf(by)).find(Boolean);
  if (cause) return items.map((item) => withGuard(item, causeOf(item) && newGuard(cause)));
  return keyed.sort((a, b) => sign * order(call, a.by, b.by)).map(({ item }) => item);
}

function positionOf(call: Call, self: Seq): number {
  call.m.countSteps(self.data.length);
  for (const [index, item] of self.data.entries()) {
    const same = equal(call, valueOf(item), call.value(0));
    if (same === false) continue;
    if (same !== true || guardOf(item)) throw call.unmodelled(item, call.value(0));
    return index;
  }
  throw call.error("ValueError", "the value is not in the list");
}

function refill(call: Call, self: Seq, items: readonly Item[]): void {
  const data = call.m.edit(self);
  data.length = 0;
  for (const item of items) data.push(item);
}

function pop(call: Call, self: Seq, index: number): Value {
  const value = getItem(call, self, index);
  setItem(call, self, index, undefined);
  return value;
}

export const LIST_METHODS: Methods<Seq> = {
  append: change((call, self) => void call.m.edit(self).push(call.value(0))),
  extend: change((call, self) => {
    for (const item of call.items(0)) call.m.edit(self).push(item);
  }),
  insert: change((call, self) => {
    call.m.countSteps(self.data.length >> 4);
    call.m.edit(self).splice(call.int(0), 0, call.value(1));
  }),
  pop: change((call, self) => pop(call, self, call.int(0, undefined, -1))),
  // A `deque` is modelled as a list that has these two methods as well.
  appendleft: change((call, self) => setSlice(call, self, [null, 0], list([call.value(0)]))),
  popleft: change((call, self) => pop(call, self, 0)),
  remove: change((call, self) => void call.m.edit(self).splice(positionOf(call, self), 1)),
  clear: change((call, self) => refill(call, self, [])),
  sort: change((call, self) => refill(call, self, sorted(call, itemsOf(call, self)))),
  reverse: change((call, self) => refill(call, self, itemsOf(call, self).reverse())),
  copy: (call, self) => new Seq(self.type, itemsOf(call, self), self.at),
  index: (call, self) => {
    const index = positionOf(call, self);
    call.certain(self.data.slice(0, index));
    return index;
  },
  count: (call, self) => {
    const truths = call.certain(itemsOf(call, self)).map((item) => equal(call, item, call.value(0)));
    if (truths.some((truth) => typeof truth !== "boolean")) throw call.unmodelled(self, call.value(0));
    return truths.filter(Boolean).length;
  },
};

function view(call: Call, self: Dict, part: (slot: Slot) => Value): Seq {
  call.m.countSteps(self.data.size);
  return list(Array.from(self.data.values(), (slot) => withGuard(part(slot), slot.maybe)));
}

function get(call: Call, self: Dict): Value {
  const { slot, present } = lookUp(call, self, call.value(0));
  const fallback = call.given(1) ?? null;
  if (typeof present === "boolean") return present && slot ? call.m.narrow(slot.value) : fallback;
  return slot
    ? either(present, slot.value, fallback)
    : unknownAmong(present, [...contentsOf(call.m, self), fallback]);
}

function discard(call: Call, self: Dict): void {
  if (causeOf(call.value(0))) throw call.unmodelled(call.value(0));
  call.m.edit(self).delete(hashOf(call.value(0)));
}

export function updateDict(call: Call, self: Dict): void {
  for (const source of [...call.args, dictOf(call, call.keywords)]) update(call, self, source);
}

/** Models `Counter.update`. */
export function countItems(call: Call, self: Dict): void {
  const source = call.given(0) ?? list([]);
  if (call.keywords.size > 0 || (source instanceof Dict && source.type === "dict")) throw call.unmodelled();
  for (const key of call.certain(itemsOf(call, source)))
    put(call, self, key, binary(call, "+", getItem(call, self, key), 1));
}

export const DICT_METHODS: Methods<Dict> = {
  // The keys are a set, so that set operations work on them. Modelled sets keep their insertion order.
  keys: (call, self) => asSet(call, self),
  values: (call, self) => view(call, self, ({ value }) => value),
  items: (call, self) => view(call, self, ({ key, value }) => tuple([key, value])),
  get,
  setdefault: change((call, self) => {
    const value = get(call, self);
    put(call, self, call.value(0), value);
    return value;
  }),
  pop: change((call, self) => {
    const value = call.args.length > 1 ? get(call, self) : getItem(call, self, call.value(0));
    discard(call, self);
    return value;
  }),
  update: change((call, self) => (self.keepsDefaults ? updateDict(call, self) : countItems(call, self))),
  clear: change((call, self) => call.m.edit(self).clear()),
  copy: copyOf,
};

function asSet(call: Call, value: Value): Dict {
  return setOf(call, itemsOf(call, value), originOf(value));
}

const combine = (operator: string) => (call: Call, self: Dict) =>
  call.args.reduce(
    (set: Dict, other) => setOperation(call, operator, set, asSet(call, other)),
    copyOf(call, self),
  );

export const SET_METHODS: Methods<Dict> = {
  add: change((call, self) => put(call, self, call.value(0), null)),
  update: change((call, self) => {
    for (const other of call.args) update(call, self, asSet(call, other));
  }),
  difference_update: change((call, self) => {
    for (const key of call.args.flatMap((other) => call.certain(itemsOf(call, other))))
      discard(call.with([key]), self);
  }),
  discard: change(discard),
  remove: change((call, self) => setItem(call, self, call.value(0), undefined)),
  clear: change((call, self) => call.m.edit(self).clear()),
  copy: copyOf,
  union: combine("|"),
  intersection: combine("&"),
  difference: combine("-"),
  symmetric_difference: combine("^"),
  issubset: (call, self) => fromTruth(compare(call, "<=", self, asSet(call, call.value(0)))),
  issuperset: (call, self) => fromTruth(compare(call, ">=", self, asSet(call, call.value(0)))),
  isdisjoint: (call, self) => fromTruth(equal(call, combine("&")(call, self), new Dict("set"))),
};
