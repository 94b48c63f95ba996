// Reads numbers from bytes, as scripts do to recognize a Mach-O file by its magic number.
import { harmlessNative, type Call, type Native } from "../../eval/api.js";
import { tuple, type Value } from "../../values/values.js";

const SIZES: Readonly<Record<string, number>> = { B: 1, H: 2, I: 4, L: 4 };
/** A number of more bytes may exceed 2⁵³. */
const MAX_BYTES = 6;

function unsigned(call: Call, bytes: string, isBigEndian: boolean): number {
  if (bytes.length === 0 || bytes.length > MAX_BYTES) throw call.unmodelled();
  const buffer = Buffer.from(bytes, "latin1");
  return isBigEndian ? buffer.readUIntBE(0, buffer.length) : buffer.readUIntLE(0, buffer.length);
}

/** Models `int.from_bytes`. */
export function intFromBytes(call: Call): Value {
  if (call.flag(-1, "signed")) throw call.unmodelled();
  const order = call.optional(1, "byteorder") === undefined ? "big" : call.text(1, "byteorder");
  return unsigned(call, call.text(0, "bytes"), order === "big");
}

function unpack(call: Call): Value {
  const [, order, letter = ""] = /^([<>!=]?)([BHIL])$/.exec(call.text(0)) ?? [];
  const bytes = call.text(1);
  if (bytes.length !== SIZES[letter]) throw call.unmodelled();
  return tuple([unsigned(call, bytes, order === ">" || order === "!")]);
}

export function structModule(): Native {
  return harmlessNative("struct", { unpack });
}
