import { SourceError } from "../model/errors.js";
import type { Span } from "../model/source.js";

/** The same error, as met through one more import or call. The first may be remembered and met again. */
export function reachedThrough(error: unknown, at: Span): unknown {
  if (!(error instanceof SourceError)) return error;
  const copy = new SourceError(error.message, error.at, error.help);
  copy.trail.push(...error.trail, at);
  copy.assertion = error.assertion;
  return copy;
}

/** The result of `compute`, or the `SourceError` that it throws. */
export function caught<T>(compute: () => T): T | SourceError {
  try {
    return compute();
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
}
