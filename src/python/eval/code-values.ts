// Defines the values that hold code: a script's functions, and the functions and objects of the standard library.
import type { FunctionSyntax } from "../syntax/ast.js";
import { LibraryObject, ScriptFunction, type LibraryFunction } from "../values/code.js";
import type { Str } from "../values/str.js";
import { Class, Instance, Names, Scope, type Item, type Value } from "../values/values.js";
import type { Call } from "./call.js";
import type { Outcome } from "./machine.js";

/** A function that the script defines. */
export class Func extends ScriptFunction {
  /** The class whose body defines the function. */
  owner: Class | undefined;
  /** The setter, when the function is a property. */
  setter: Value | undefined;

  constructor(
    readonly syntax: FunctionSyntax,
    readonly scope: Scope,
    readonly defaults: readonly (Value | undefined)[],
    /** The built-in decorator that was applied to the function. */
    readonly role?: "staticmethod" | "classmethod" | "property" | "cached_property" | "contextmanager",
  ) {
    super();
  }
}

/** A function or type of the standard library, with the model that runs in its place. */
export class Builtin implements LibraryFunction {
  constructor(
    readonly name: string,
    readonly run: (call: Call) => Value,
    /** The members of a built-in type, such as `fromkeys` of `dict`. */
    readonly members?: Readonly<Record<string, Value>>,
  ) {}
}

/** A modelled function that is a member of a class, and so takes the object as its first argument. */
export class Method extends Builtin {}

/** Makes a class of the standard library from the models of its methods. */
export function classOf(
  name: string,
  bases: readonly Class[],
  methods: Readonly<Record<string, (call: Call) => Value>>,
): Class {
  const members = Object.entries(methods).map(([key, run]) => [key, new Method(key, run)] as const);
  return new Class(name, bases, new Names(new Map(members)));
}

/** The actions that a `with` statement takes before and after its body. */
export interface Context {
  readonly enter: () => Value;
  /** Returns true to suppress the exception. */
  readonly exit: (exception: Instance | null) => boolean | undefined;
}

/** Runs a `@contextmanager` generator, which calls the body of the `with` statement at the point where it yields. */
type Enter = (body: (value: Value) => Outcome) => Outcome;

/** The hooks through which a `Native` takes part in attribute access, loops, subscripts and `with`. */
interface Behaviour {
  /** Looks up an attribute that is not among the members. Returns undefined when the attribute is not modelled. */
  readonly attribute?: (name: string, call: Call) => Value | undefined;
  readonly items?: (call: Call) => Iterable<Item>;
  readonly index?: (key: Value, call: Call) => Value;
  readonly contains?: (key: Value, call: Call) => Value;
  readonly assign?: (key: Value, value: Value, call: Call) => void;
  readonly context?: Context;
  readonly enter?: Enter;
  /** This is called when the object is assigned to a variable. */
  readonly onAssignedTo?: (scope: Scope, name: string) => void;
  /** The path that the object stands for, or of the file that it has open. */
  readonly path?: Str;
  /** True when the members that are not modelled change no file and no collection. */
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

/** Makes an object, such as a stream or a logger, whose members that are not modelled have no effect. */
export function harmlessNative(type: string, members: Native["members"] = {}): Native {
  return new Native(type, members, { harmless: true });
}
