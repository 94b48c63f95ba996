// Defines the state of an `argparse` parser, and the way in which it rejects a command line.
import type { Unknown } from "../../../model/source.js";
import { raised, type Call } from "../../eval/api.js";
import { exceptionClass, newException } from "../../values/exceptions.js";
import { Str, str } from "../../values/str.js";
import type { Value } from "../../values/values.js";

export const SUPPRESS = str("==SUPPRESS==");

export interface Argument {
  /** The flags of an optional argument. A positional argument has none. */
  readonly flags: readonly string[];
  readonly dest: string;
  readonly action: string;
  readonly nargs: number | string | null;
  readonly constant: Value;
  fallback: Value;
  readonly type: Value;
  readonly choices: Value;
  readonly required: boolean;
  /** The mutually exclusive group that the argument belongs to. */
  readonly group: { readonly required: boolean } | undefined;
}

export interface Parser {
  readonly all: Argument[];
  readonly byFlag: Map<string, Argument>;
  readonly defaults: Map<string, Value>;
  readonly commands: Map<string, Parser>;
  readonly abbreviates: boolean;
  readonly factsAtStart: number;
  /** This is set when the parser was configured in a way that is not modelled. */
  unmodelled?: Unknown | undefined;
}

/** Exits as argparse does for a bad command line. The error points at the offending word, if there is one. */
export function refuse(call: Call, message: string, word?: Str): never {
  const error = raised(
    call.m,
    newException(exceptionClass("SystemExit"), [str(message)]),
    word?.at ?? call.at,
  );
  error.refusesArguments = true;
  throw error;
}
