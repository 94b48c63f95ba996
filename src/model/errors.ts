import type { Span } from "./source.js";

/** The job cannot be done: unreadable input, a limit passed, nothing to check. The message is one line. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** A build file or script does not parse or evaluate. It is reported as a `syntax-error` finding. */
export class SourceError extends Error {
  override readonly name = "SourceError";
  /** The imports and calls that led here, innermost first. */
  readonly trail: Span[] = [];
  /** True when an `assert` failed: the code is sound, and refuses the args that it was given. */
  assertion = false;

  constructor(
    message: string,
    readonly at: Span,
    readonly help?: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
