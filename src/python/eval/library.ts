// Declares what the evaluator needs of the standard library. The machine is given a `Library`, so that `eval/`
// imports nothing of `stdlib/`.
import type { Span } from "../../model/source.js";
import type { Str } from "../values/str.js";
import type { Class, Dict, Seq, Value } from "../values/values.js";
import type { Call } from "./call.js";
import type { Builtin } from "./code-values.js";

export type Methods<T> = Readonly<Record<string, (call: Call, self: T) => Value>>;

export interface Library {
  /** Looks up a name that needs no import. Returns undefined when Python has no such name. */
  readonly builtin: (name: string, at: Span) => Value | undefined;
  /** Returns undefined for a module that is not modelled. */
  readonly module: (call: Call, name: string) => Value | undefined;
  readonly stringMethods: Methods<Str>;
  readonly listMethods: Methods<Seq>;
  readonly dictMethods: Methods<Dict>;
  readonly setMethods: Methods<Dict>;
  /** Returns the base class that stands for `list`, `dict` or `set`, and undefined for any other built-in. */
  readonly collectionClass: (type: Builtin) => Class | undefined;
  /** Resolves a path against the script's working folder. */
  readonly absolutePath: (call: Call, path: Str) => Str;
  /** Joins the arguments of the call into a `Path`, as the `/` operator does. */
  readonly joinPaths: (call: Call) => Value;
}
