// Parses a property list in either the XML or the binary format.
import { decodeText } from "../../model/text.js";
import { ensure, parsing } from "../support/invalid-code.js";
import { parseBinaryPlist } from "./binary.js";
import type { MakeDict, PlistDict, PlistValue } from "./value.js";
import { parseXmlPlist } from "./xml.js";

/**
 * Skips decoding for a file that is already UTF-8, because a seal can be large and decoding takes several
 * times its size.
 */
function asUtf8(bytes: Buffer): Buffer {
  return bytes.toString("latin1", 0, 2) === "<?" ? bytes : Buffer.from(decodeText(bytes).text);
}

export interface PlistOptions {
  /** Rejects a dictionary that has a key twice. Without this option the last value counts, as on a Mac. */
  readonly uniqueKeys?: boolean;
  /**
   * Maps a key of the root dictionary to a handler. The handler receives each entry of the dictionary under
   * that key, and that dictionary is left empty in the result.
   */
  readonly entryHandlers?: ReadonlyMap<string, (key: string, value: PlistValue) => void>;
}

/** Parses an XML or binary plist whose root is a dictionary. `what` names the plist in errors. */
export function parsePlist(
  what: string,
  bytes: Buffer,
  { uniqueKeys, entryHandlers }: PlistOptions = {},
): PlistDict {
  const makeDict: MakeDict = (entries, section) => {
    const dict: PlistDict = new Map();
    const handleEntry = section === undefined ? undefined : entryHandlers?.get(section);
    for (const [key, value] of entries) {
      ensure(!uniqueKeys || !dict.has(key), "a dictionary has the same key twice");
      dict.set(key, handleEntry ? true : value);
      handleEntry?.(key, value);
    }
    return handleEntry ? new Map() : dict;
  };
  return parsing(what, () => {
    const root =
      bytes.toString("latin1", 0, 7) === "bplist0"
        ? parseBinaryPlist(bytes, makeDict)
        : parseXmlPlist(asUtf8(bytes), makeDict);
    ensure(root instanceof Map, "its root is not a dictionary");
    return root;
  });
}
