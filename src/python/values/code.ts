// Declares the little that other values need to know of the values that hold code. The evaluator completes these
// types, because only it can run code.
import type { Str } from "./str.js";

/** A function that the script defines. The evaluator's `Func` is the only subclass. */
export abstract class ScriptFunction {
  abstract readonly syntax: { readonly name: string };
}

/** A function of the standard library. The evaluator's `Builtin` says what it is called with. */
export interface LibraryFunction {
  readonly name: string;
  readonly run: (call: never) => unknown;
}

/** A module or object of the standard library. The evaluator's `Native` is the only subclass. */
export abstract class LibraryObject {
  abstract readonly type: string;
  abstract readonly behaviour: { readonly path?: Str };
}
