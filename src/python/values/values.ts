// Python's values. `None` is null, a `bool` is a boolean and an `int` is a number.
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

export interface Options {
  readonly guard: Guard;
  readonly yes: Value;
  readonly no: Value;
  readonly count: number;
}

export class UnknownValue {
  private truth: Guard | undefined;

  constructor(
    readonly cause: Unknown,
    /** Set when it is one of a few values, as after branches that assign different ones. */
    readonly options?: Options,
    /** Set for code that is not modelled, which may change what it is called with. */
    readonly isCode = false,
  ) {}

  /** Holds when it is true. */
  get guard(): Guard {
    return (this.truth ??= newGuard(this.cause));
  }
}

/** An item that is there only under a condition. An unknown one stands for any number of items. */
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

export function under(item: Item, guard: Guard | undefined): Item {
  if (!guard) return item;
  return item instanceof Maybe ? new Maybe(item.value, both(guard, item.guard)) : new Maybe(item, guard);
}

export function unknownItems(cause: Unknown): Maybe {
  return new Maybe(new UnknownValue(cause), newGuard(cause));
}

/** An `iterator` is worked out whole when it is made, and loses its items as they are read. */
export class Seq extends Cell<Item[]> {
  /** Set when it is an object of a subclass of `list`. */
  instance: Instance | undefined;

  constructor(
    readonly type: "list" | "tuple" | "iterator",
    items: Item[],
    /** The literal that it, or the list that it was made from, began as. */
    readonly at?: Span,
  ) {
    super(items);
  }

  copy(): Item[] {
    return this.data.slice();
  }

  join(guard: Guard, yes: Item[], no: Item[]): Item[] {
    return joinSequences(guard, yes, no, identical, under);
  }
}

export const list = (items: Item[], at?: Span) => new Seq("list", items, at);
export const tuple = (items: Item[], at?: Span) => new Seq("tuple", items, at);

export interface Slot {
  readonly key: Value;
  readonly value: Value;
  readonly maybe?: Guard | undefined;
}

/** By the hash of each key. A key that is not known hashes to a symbol. */
export type Slots = Map<unknown, Slot>;

export class Dict extends Cell<Slots> {
  /** A `defaultdict`'s. */
  factory: Value = null;
  /** False for a `Counter`, which gives its default without storing it. */
  keepsDefaults = true;
  /** Set when it is an object of a subclass of `dict` or `set`. */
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

/** Variables or attributes. One that only one branch sets keeps that value: the other would fail on using it. */
export class Names extends Cell<Variables> {
  /** Set when it may have more. */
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
  /** Where `global` and `nonlocal` names live. */
  outer: Map<string, Scope> | undefined;

  constructor(
    readonly parent?: Scope,
    readonly kind: "module" | "function" | "class" | "comprehension" = "module",
  ) {
    super();
  }
}

export class Class {
  /** Of a dataclass or named tuple: the fields by which its objects are compared. */
  fields: readonly string[] | undefined;
  /** Of an enumeration. */
  members: Value[] | undefined;
  /** The names that its body annotates. */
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

  /** Set when a base is not known. */
  get incomplete(): Unknown | undefined {
    return this.names.incomplete ?? this.bases.find((base) => base.incomplete)?.incomplete;
  }

  extends(name: string | Class): boolean {
    return this === name || this.name === name || this.bases.some((base) => base.extends(name));
  }
}

/** An object of a class, or a module of the script's own. */
export class Instance {
  constructor(
    readonly type: Class,
    readonly names = new Names(),
    /** Of a member of an enumeration of integers. */
    readonly number?: number,
  ) {}
}

/** A member of an enumeration of strings, which is a string wherever one is wanted. */
export class StrMember extends Str {
  constructor(
    value: Str,
    readonly instance: Instance,
  ) {
    super(value.pieces, value.isBytes);
  }
}

/** The object that has a value's class and attributes. */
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

/** The value that is `yes` where `guard` holds, and `no` where it does not. */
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
  return new UnknownValue(guard, undefined, isCode(yes) || isCode(no));
}

/** A truth, or the guard that it hangs on. */
export type Truth = boolean | Guard;

export function fromTruth(truth: Truth): Value {
  return typeof truth === "boolean" ? truth : either(truth, true, false);
}

export function not(truth: Truth): Truth {
  return typeof truth === "boolean" ? !truth : opposite(truth);
}

/** A table's own entry. Names come from scripts, so `constructor` must find nothing. */
export function own<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

export { Func, Builtin, Native } from "../eval/code-values.js"; // moved

export { causeOf } from "./inspect.js"; // moved
