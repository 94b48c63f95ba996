// Defines the errors that the user's input can cause. Any other error is a bug in this program.
import type { Span } from "./source.js";

/**
 * Thrown when a job cannot be done, for example because an input is unreadable, a limit is exceeded or there is
 * nothing to check. The message is one line that names the cause.
 */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Thrown when a build file or script does not parse or evaluate. It is reported as a `syntax-error` finding. */
export class SourceError extends Error {
  override readonly name = "SourceError";
  /** The imports and calls that led to the error, innermost first. */
  readonly callStack: Span[] = [];
  /** True when an `assert` failed, which means that the code is valid but rejects the args that it was given. */
  assertion = false;

  constructor(
    message: string,
    readonly at: Span,
    readonly help?: string,
  ) {
    super(message);
  }
}

/** Returns an error's `code`, such as "ENOENT", or an empty string if it has none. */
export function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
