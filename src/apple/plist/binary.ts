// Parses binary plists (bplist00). A file holds objects, then a table of their offsets, then a 32-byte
// trailer that gives the table's size and the root object.
import { bytesAt, ensure, InvalidCodeError, uintAt } from "../support/invalid-code.js";
import { MAX_PLIST_VALUES, MAX_SYNTAX_DEPTH } from "../support/limits.js";
import type { MakeDict, PlistEntries, PlistValue } from "./value.js";

const TRAILER_BYTES = 32;
const APPLE_EPOCH = Date.UTC(2001, 0, 1);
/** One object can be referenced many times, so a long text counts as several values each time it is used. */
const BYTES_PER_VALUE = 64;

export function parseBinaryPlist(bytes: Buffer, makeDict: MakeDict): PlistValue {
  const trailer = bytesAt(bytes, bytes.length - TRAILER_BYTES, TRAILER_BYTES);
  const offsetSize = uintAt(trailer, 6, 1);
  const referenceSize = uintAt(trailer, 7, 1);
  const objectCount = uintAt(trailer, 8, 8);
  const table = bytesAt(bytes, uintAt(trailer, 24, 8), objectCount * offsetSize);
  ensure(
    [offsetSize, referenceSize].every((size) => size >= 1 && size <= 8),
    "its trailer is damaged",
  );
  let valuesLeft = MAX_PLIST_VALUES;

  function countValues(values: number): void {
    valuesLeft -= values;
    ensure(valuesLeft >= 0, `it has more than ${MAX_PLIST_VALUES} values`);
  }

  /**
   * Returns the contents of the object at `at`. Its length, in units of `unit` bytes, is in its marker or in
   * the integer after the marker.
   */
  function body(at: number, unit: number): Buffer {
    const short = uintAt(bytes, at, 1) & 0x0f;
    if (short < 0x0f) return bytesAt(bytes, at + 1, short * unit);
    const width = 1 << (uintAt(bytes, at + 1, 1) & 0x03);
    const length = uintAt(bytes, at + 2, width) * unit;
    countValues(length / BYTES_PER_VALUE);
    return bytesAt(bytes, at + 2 + width, length);
  }

  function member(references: Buffer, n: number, depth: number, section?: string): PlistValue {
    return object(uintAt(references, n * referenceSize, referenceSize), depth + 1, section);
  }

  function* entriesOf(references: Buffer, depth: number): PlistEntries {
    const size = references.length / referenceSize / 2;
    for (let n = 0; n < size; n++) {
      const key = member(references, n, depth);
      ensure(typeof key === "string", "a key is not a string");
      yield [key, member(references, size + n, depth, depth === 0 ? key : undefined)];
    }
  }

  function object(index: number, depth: number, section?: string): PlistValue {
    ensure(depth <= MAX_SYNTAX_DEPTH, "it is nested too deeply, or holds itself");
    countValues(1);
    const at = uintAt(table, index * offsetSize, offsetSize);
    const marker = uintAt(bytes, at, 1);
    const number = () => bytesAt(bytes, at + 1, 1 << (marker & 0x0f));

    if (marker === 0x08 || marker === 0x09) return marker === 0x09;
    if (marker >= 0x10 && marker <= 0x12) return uintAt(number(), 0, number().length);
    if (marker === 0x13) return Number(number().readBigInt64BE());
    if (marker === 0x14) return uintAt(number(), 8, 8);
    if (marker === 0x22) return number().readFloatBE();
    if (marker === 0x23) return number().readDoubleBE();
    if (marker === 0x33) return new Date(APPLE_EPOCH + number().readDoubleBE() * 1000);
    switch (marker >> 4) {
      case 0x4:
        return body(at, 1);
      case 0x5:
        return body(at, 1).toString("latin1");
      case 0x6:
        return Buffer.from(body(at, 2)).swap16().toString("utf16le");
      case 0xa: {
        const references = body(at, referenceSize);
        const items: PlistValue[] = [];
        while (items.length < references.length / referenceSize)
          items.push(member(references, items.length, depth));
        return items;
      }
      case 0xd:
        return makeDict(entriesOf(body(at, 2 * referenceSize), depth), section);
      default:
        throw new InvalidCodeError("it has an object of an unknown type");
    }
  }

  return object(uintAt(trailer, 16, 8), 0);
}
