/** Signed code is malformed or does not check. The message is the reason: a clause with no full stop. */
export class Invalid extends Error {
  override readonly name = "Invalid";
}

export function need(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new Invalid(reason);
}

/** The reason of an `Invalid`. Any other error is no verdict on the code, and is thrown again. */
export function reasonOf(error: unknown): string {
  if (error instanceof Invalid) return error.message;
  throw error;
}

/** Runs a parser, and names what it was reading if it fails. */
export function parsing<T>(what: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw new Invalid(`${what} is malformed: ${reasonOf(error)}`);
  }
}

export function bytesAt(bytes: Buffer, offset: number, length: number): Buffer {
  need(offset >= 0 && length >= 0 && offset + length <= bytes.length, "a field lies past its end");
  return bytes.subarray(offset, offset + length);
}

/** A big-endian number. One too large to be exact is still too large for any bounds check. */
export function uintAt(bytes: Buffer, offset: number, length = 4): number {
  return bytesAt(bytes, offset, length).reduce((value, byte) => value * 256 + byte, 0);
}
