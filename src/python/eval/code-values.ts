// The values that hold code: the functions of a script, and the functions and objects of the standard library.
import type { FunctionSyntax } from "../syntax/ast.js";
import { LibraryObject, ScriptFunction, type LibraryFunction } from "../values/code.js";
import type { Str } from "../values/str.js";
import { Class, Instance, Names, Scope, type Item, type Value } from "../values/values.js";
import type { Call } from "./call.js";
import type { Outcome } from "./machine.js";

export class Func extends ScriptFunction {
  /** The class whose body defines it. */
  owner: Class | undefined;
  /** Of a property. */
  setter: Value | undefined;

  constructor(
    readonly syntax: FunctionSyntax,
    readonly scope: Scope,
    readonly defaults: readonly (Value | undefined)[],
    /** What a decorator made of it. */
    readonly role?: "staticmethod" | "classmethod" | "property" | "cached_property" | "contextmanager",
  ) {
    super();
  }
}

export class Builtin implements LibraryFunction {
  constructor(
    readonly name: string,
    readonly run: (call: Call) => Value,
    /** Of a type, such as `dict.fromkeys`. */
    readonly members?: Readonly<Record<string, Value>>,
  ) {}
}

/** A modelled function that, as a member of a class, is given the object first. */
export class Method extends Builtin {}

/** A class of the standard library. */
export function classOf(
  name: string,
  bases: readonly Class[],
  methods: Readonly<Record<string, (call: Call) => Value>>,
): Class {
  const members = Object.entries(methods).map(([key, run]) => [key, new Method(key, run)] as const);
  return new Class(name, bases, new Names(new Map(members)));
}

/** What a `with` statement does around its body. */
export interface Context {
  readonly enter: () => Value;
  /** Gives true to suppress the exception. */
  readonly exit: (exception: Instance | null) => boolean | undefined;
}

/** Runs the body of a `with` statement, for a generator that yields in the middle of its own code. */
export type Enter = (body: (value: Value) => Outcome) => Outcome;

export interface Behaviour {
  /** Undefined for one that is not modelled. */
  readonly attribute?: (name: string, call: Call) => Value | undefined;
  readonly items?: (call: Call) => Iterable<Item>;
  readonly index?: (key: Value, call: Call) => Value;
  readonly contains?: (key: Value, call: Call) => Value;
  readonly assign?: (key: Value, value: Value, call: Call) => void;
  readonly context?: Context;
  readonly enter?: Enter;
  /** Told of a variable that it is assigned to. */
  readonly onAssignedTo?: (scope: Scope, name: string) => void;
  /** The path that it is, or that it has open. */
  readonly path?: Str;
  /** Set when what is not modelled of it changes nothing. */
  readonly harmless?: boolean;
}

/** A module or object of the standard library. */
export class Native extends LibraryObject {
  constructor(
    readonly type: string,
    readonly members: Readonly<Record<string, Value | ((call: Call) => Value)>>,
    readonly behaviour: Behaviour = {},
  ) {
    super();
  }
}

/** Something whose methods give nothing that matters, such as a stream or a logger. */
export function inert(type: string, members: Native["members"] = {}): Native {
  return new Native(type, members, { harmless: true });
}
