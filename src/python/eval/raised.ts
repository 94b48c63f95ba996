// Python exceptions while they propagate, and the messages that report them.
import type { Span } from "../../model/source.js";
import { argumentsOf, exceptionClass, newException } from "../values/exceptions.js";
import { shown, Str, str } from "../values/str.js";
import type { Instance, Value } from "../values/values.js";
import type { Machine } from "./machine.js";

/** An `if` or `assert` by which a script chose to fail, and the steps that its test took. */
export interface Check {
  readonly at: Span;
  readonly from: number;
  readonly to: number;
  /** What it printed first. */
  readonly firstPrinted?: Value | undefined;
}

/** A Python exception on its way up. Not an `Error`, whose stack trace would cost more than the rest. */
export class Raised {
  readonly kind = "raise";
  /** Set for `raise`, `assert` and `sys.exit`. */
  deliberate = false;
  /** Set when argparse does not accept the command line. */
  refusesArguments = false;
  check: Check | undefined;
  /** The path whose absence it reports. */
  missing: string | undefined;

  constructor(
    readonly exception: Instance,
    readonly at: Span,
    /** The calls that led here, outermost first. */
    readonly trail: readonly Span[],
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

/** Such as `KeyError: 'name'`. */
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
