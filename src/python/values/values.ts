// Defines Python's values. `None` is null, a `bool` is a boolean and an `int` is a number.
import type { Span, Unknown } from "../../model/source.js";
import { MAX_OPTIONS } from "../limits.js";
import { ScriptFunction, type LibraryFunction, type LibraryObject } from "./code.js";
import { both, Cell, joinSequences, newGuard, opposite, type Guard } from "./heap.js";
import { Str } from "./str.js";

export type Value =
  | null
  | boolean
  | number
  | Float
  | Str
  | Seq
  | Dict
  | ScriptFunction
  | LibraryFunction
  | Class
  | Instance
  | LibraryObject
  | UnknownValue;

export class Float {
  constructor(readonly value: number) {}
}

/** The two values that an unknown value may have. `count` includes the options of `yes` and `no` themselves. */
export interface Options {
  readonly guard: Guard;
  readonly yes: Value;
  readonly no: Value;
  readonly count: number;
}

const NO_CANDIDATES: readonly Value[] = [];

export class UnknownValue {
  private truth: Guard | undefined;

  constructor(
    readonly cause: Unknown,
    /** The values that it may have, when they are few, as after branches that assign different values. */
    readonly options?: Options,
    /** True for code that is not modelled, which may change the arguments that it is called with. */
    readonly isCode = false,
    /** The objects that a value without options may be, and so may change or call. It may be something else too. */
    readonly candidates = NO_CANDIDATES,
  ) {}

  /** The guard that holds when the value is true. */
  get guard(): Guard {
    return (this.truth ??= newGuard(this.cause));
  }
}

/** Tells whether a use of the value may change an object or run code. */
function mayHaveEffects(value: Value): boolean {
  if (value instanceof UnknownValue)
    return value.options
      ? mayHaveEffects(value.options.yes) || mayHaveEffects(value.options.no)
      : value.candidates.length > 0;
  return typeof value === "object" && value !== null && !(value instanceof Str) && !(value instanceof Float);
}

/** Returns an unknown value that may be one of `values`. */
export function unknownAmong(cause: Unknown, values: readonly Value[], isCode = false): UnknownValue {
  return new UnknownValue(cause, undefined, isCode, values.filter(mayHaveEffects));
}

/** An item that is present only under a condition. When its value is unknown, it stands for any number of items. */
export class Maybe {
  constructor(
    readonly value: Value,
    readonly guard: Guard,
  ) {}
}

export type Item = Value | Maybe;

export function valueOf(item: Item): Value {
  return item instanceof Maybe ? item.value : item;
}

/** Makes an item conditional on a guard, if one is given. */
export function withGuard(item: Item, guard: Guard | undefined): Item {
  if (!guard) return item;
  return item instanceof Maybe ? new Maybe(item.value, both(guard, item.guard)) : new Maybe(item, guard);
}

/** Returns an item that stands for any number of unknown items, each of which may be one of `candidates`. */
export function unknownItems(cause: Unknown, candidates = NO_CANDIDATES): Maybe {
  return new Maybe(unknownAmong(cause, candidates), newGuard(cause));
}

/** A list, tuple or iterator. An iterator is computed in full when it is made, and loses its items as they are read. */
export class Seq extends Cell<Item[]> {
  /** The class and attributes, when this is an object of a subclass of `list`. */
  instance: Instance | undefined;

  constructor(
    readonly type: "list" | "tuple" | "iterator",
    items: Item[],
    /** The literal from which this sequence, or the list that it was made from, came. */
    readonly at?: Span,
  ) {
    super(items);
  }

  copy(): Item[] {
    return this.data.slice();
  }

  join(guard: Guard, yes: Item[], no: Item[]): Item[] {
    return joinSequences(guard, yes, no, identical, withGuard);
  }
}

export const list = (items: Item[], at?: Span) => new Seq("list", items, at);
export const tuple = (items: Item[], at?: Span) => new Seq("tuple", items, at);

export interface Slot {
  readonly key: Value;
  readonly value: Value;
  readonly maybe?: Guard | undefined;
}

/** Maps the hash of each key to its entry. An unknown key hashes to a symbol. */
type Slots = Map<unknown, Slot>;

/** A dict or a set. The values of a set are null. */
export class Dict extends Cell<Slots> {
  /** The function that makes the default value of a `defaultdict`. */
  factory: Value = null;
  /** This is false for a `Counter`, which returns its default without storing it. */
  keepsDefaults = true;
  /** The class and attributes, when this is an object of a subclass of `dict` or `set`. */
  instance: Instance | undefined;

  constructor(
    readonly type: "dict" | "set",
    slots: Slots = new Map(),
    readonly at?: Span,
  ) {
    super(slots);
  }

  copy(): Slots {
    return new Map(this.data);
  }

  join(guard: Guard, yes: Slots, no: Slots): Slots {
    const slots: Slots = new Map();
    for (const [hash, a] of yes) {
      const b = no.get(hash);
      if (a === b) slots.set(hash, a);
      else if (!b) slots.set(hash, { ...a, maybe: both(guard, a.maybe) });
      else {
        const maybe = a.maybe === b.maybe ? a.maybe : newGuard(a.maybe ?? b.maybe ?? guard);
        slots.set(hash, { key: a.key, value: either(guard, a.value, b.value), maybe });
      }
    }
    for (const [hash, b] of no)
      if (!yes.has(hash)) slots.set(hash, { ...b, maybe: both(opposite(guard), b.maybe) });
    return slots;
  }
}

type Variables = Map<string, Value>;

/**
 * A table of variables or attributes. A name that only one branch sets keeps its value after the join, because the
 * other branch would fail on using it.
 */
export class Names extends Cell<Variables> {
  /** The reason why there may be more names than the table holds. */
  incomplete: Unknown | undefined;

  constructor(variables: Variables = new Map()) {
    super(variables);
  }

  copy(): Variables {
    return new Map(this.data);
  }

  join(guard: Guard, yes: Variables, no: Variables): Variables {
    const variables = new Map(no);
    for (const [name, a] of yes) {
      const b = no.get(name);
      if (a !== b) variables.set(name, b === undefined ? a : either(guard, a, b));
    }
    return variables;
  }
}

export class Scope extends Names {
  /** The scope that holds each name that is declared `global` or `nonlocal`. */
  outer: Map<string, Scope> | undefined;

  constructor(
    readonly parent?: Scope,
    readonly kind: "module" | "function" | "class" | "comprehension" = "module",
  ) {
    super();
  }
}

export class Class {
  /** The fields by which the objects of a dataclass or named tuple are compared. */
  fields: readonly string[] | undefined;
  /** The members of an enumeration. */
  members: Value[] | undefined;
  /** The names that the class's body annotates. */
  annotated: readonly string[] = [];

  constructor(
    readonly name: string,
    readonly bases: readonly Class[] = [],
    readonly names = new Names(),
  ) {}

  find(name: string): Value | undefined {
    let found = this.names.data.get(name);
    for (const base of this.bases) if (found === undefined) found = base.find(name);
    return found;
  }

  /** The reason why the class may have more members, as when one of its bases is unknown. */
  get incomplete(): Unknown | undefined {
    return this.names.incomplete ?? this.bases.find((base) => base.incomplete)?.incomplete;
  }

  extends(name: string | Class): boolean {
    return this === name || this.name === name || this.bases.some((base) => base.extends(name));
  }
}

/** An object of a class, or one of the script's own modules. */
export class Instance {
  constructor(
    readonly type: Class,
    readonly names = new Names(),
    /** The value of a member of an enumeration of integers. */
    readonly number?: number,
  ) {}
}

/** A member of an enumeration of strings, which can be used wherever a string can. */
export class StrMember extends Str {
  constructor(
    value: Str,
    readonly instance: Instance,
  ) {
    super(value.pieces, value.isBytes);
  }
}

/** Returns the object that holds a value's class and attributes. */
export function instanceOf(value: Value): Instance | undefined {
  if (value instanceof Instance) return value;
  return value instanceof StrMember || value instanceof Seq || value instanceof Dict
    ? value.instance
    : undefined;
}

function identical(a: Item, b: Item): boolean {
  if (a === b) return true;
  if (a instanceof Str && b instanceof Str) return !a.cause && a.text === b.text && a.isBytes === b.isBytes;
  return a instanceof Float && b instanceof Float && a.value === b.value;
}

/** Returns a value that is `yes` where `guard` holds, and `no` where it does not. */
export function either(guard: Guard, yes: Value, no: Value): Value {
  if (yes instanceof UnknownValue && yes.options?.guard === guard) yes = yes.options.yes;
  if (no instanceof UnknownValue && no.options?.guard === guard) no = no.options.no;
  if (identical(yes, no)) return yes;
  const isPlain = (value: Value) => value instanceof UnknownValue && !value.options;
  const countOf = (value: Value) => (value instanceof UnknownValue ? (value.options?.count ?? 1) : 1);
  const count = countOf(yes) + countOf(no);
  if (count <= MAX_OPTIONS && !(isPlain(yes) && isPlain(no)))
    return new UnknownValue(guard, { guard, yes, no, count });
  const isCode = (value: Value) =>
    value instanceof ScriptFunction || (value instanceof UnknownValue && value.isCode);
  return unknownAmong(guard, [yes, no], isCode(yes) || isCode(no));
}

/** The result of a condition: true, false, or the guard on which it depends. */
export type Truth = boolean | Guard;

export function fromTruth(truth: Truth): Value {
  return typeof truth === "boolean" ? truth : either(truth, true, false);
}

export function not(truth: Truth): Truth {
  return typeof truth === "boolean" ? !truth : opposite(truth);
}

/**
 * Looks up a table's own entry. Names come from scripts, so inherited names such as `constructor` must find nothing.
 */
export function ownEntry<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}
