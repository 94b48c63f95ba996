// What an `argparse` parser has been told of its arguments, and how it rejects a command line.
import type { Unknown } from "../../../model/source.js";
import { raised, type Call } from "../../eval/api.js";
import { exceptionClass, newException } from "../../values/exceptions.js";
import { Str, str } from "../../values/str.js";
import type { Value } from "../../values/values.js";

export const SUPPRESS = str("==SUPPRESS==");

export interface Argument {
  /** Empty for a positional one. */
  readonly flags: readonly string[];
  readonly dest: string;
  readonly action: string;
  readonly nargs: number | string | null;
  readonly constant: Value;
  fallback: Value;
  readonly type: Value;
  readonly choices: Value;
  readonly required: boolean;
  /** Of arguments that exclude each other. */
  readonly group: { readonly required: boolean } | undefined;
}

export interface Parser {
  readonly all: Argument[];
  readonly byFlag: Map<string, Argument>;
  readonly defaults: Map<string, Value>;
  readonly commands: Map<string, Parser>;
  readonly abbreviates: boolean;
  readonly factsAtStart: number;
  /** Set when it is declared in a way that is not modelled. */
  unmodelled?: Unknown | undefined;
}

/** Exits as argparse does. The error is at the word, where there is one. */
export function refuse(call: Call, message: string, word?: Str): never {
  const error = raised(
    call.m,
    newException(exceptionClass("SystemExit"), [str(message)]),
    word?.at ?? call.at,
  );
  error.refusesArguments = true;
  throw error;
}
