// Represents Python exceptions while they propagate, and describes them for messages.
import type { Span } from "../../model/source.js";
import { argumentsOf, exceptionClass, newException } from "../values/exceptions.js";
import { shown, Str, str } from "../values/str.js";
import type { Instance, Value } from "../values/values.js";
import type { Machine } from "./machine.js";

/** An `if` or `assert` at which a script chose to fail. `from` and `to` are the step counts around its test. */
export interface Check {
  readonly at: Span;
  readonly from: number;
  readonly to: number;
  /** The first value that the script printed after the test. */
  readonly firstPrinted?: Value | undefined;
}

/** A Python exception that is propagating. It does not extend `Error`, because capturing a stack trace is slow. */
export class Raised {
  readonly kind = "raise";
  /** True when the script raised the exception itself, with `raise`, `assert` or `sys.exit`. */
  isExplicit = false;
  /** True when argparse rejected the command line. */
  refusesArguments = false;
  check: Check | undefined;
  /** The path of the absent file that the exception reports. */
  missing: string | undefined;

  constructor(
    readonly exception: Instance,
    readonly at: Span,
    /** The calls that led to the exception, outermost first. */
    readonly callStack: readonly Span[],
  ) {}
}

export function raised(m: Machine, exception: Instance, at: Span): Raised {
  return new Raised(
    exception,
    at,
    m.frames.map((frame) => frame.at),
  );
}

export function failure(m: Machine, type: string, message: string, at: Span): Raised {
  return raised(m, newException(exceptionClass(type), [str(shown(message))]), at);
}

/** Describes an exception in one line, such as `KeyError: 'name'`. */
export function describe({ exception, check }: Raised): string {
  const [first] = argumentsOf(exception).data;
  const lineOf = (value: unknown) =>
    value instanceof Str ? shown(value.text).split("\n")[0]?.slice(0, 300) : undefined;
  const message = lineOf(first);
  if (!exception.type.extends("SystemExit")) return exception.type.name + (message ? `: ${message}` : "");
  return (
    message ??
    lineOf(check?.firstPrinted) ??
    (typeof first === "number" ? `it exits with status ${first}` : "it exits with an error")
  );
}
