// Defines the error for malformed or invalid code, and the checks that throw it.
/**
 * Thrown when signed code is malformed or fails verification. The message is the reason, as a clause with no
 * full stop.
 */
export class InvalidCodeError extends Error {
  override readonly name = "InvalidCodeError";
}

export function ensure(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new InvalidCodeError(reason);
}

/**
 * Returns the message of an `InvalidCodeError`. Any other error says nothing about the code, so it is
 * rethrown.
 */
export function reasonOf(error: unknown): string {
  if (error instanceof InvalidCodeError) return error.message;
  throw error;
}

/** Runs a parser. When the parser fails, the error says that `what` is malformed. */
export function parsing<T>(what: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw new InvalidCodeError(`${what} is malformed: ${reasonOf(error)}`);
  }
}

export function bytesAt(bytes: Buffer, offset: number, length: number): Buffer {
  ensure(offset >= 0 && length >= 0 && offset + length <= bytes.length, "a field lies past its end");
  return bytes.subarray(offset, offset + length);
}

/** Reads a big-endian unsigned integer. A value too large to be exact still fails every bounds check. */
export function uintAt(bytes: Buffer, offset: number, length = 4): number {
  return bytesAt(bytes, offset, length).reduce((value, byte) => value * 256 + byte, 0);
}
