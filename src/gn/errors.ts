// This file has helpers that catch and extend the errors in GN files.
import { SourceError } from "../model/errors.js";
import type { Span } from "../model/source.js";

/**
 * Returns a copy of a `SourceError` with one more import or call in its call stack. The original stays unchanged,
 * because it may be cached and thrown again from another place.
 */
export function reachedThrough(error: unknown, at: Span): unknown {
  if (!(error instanceof SourceError)) return error;
  const copy = new SourceError(error.message, error.at, error.help);
  copy.callStack.push(...error.callStack, at);
  copy.assertion = error.assertion;
  return copy;
}

/** Returns the result of `compute`, or the `SourceError` that it throws. */
export function caught<T>(compute: () => T): T | SourceError {
  try {
    return compute();
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
}
