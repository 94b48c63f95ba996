import { decodeText } from "../../model/text.js";
import { need, parsing } from "../support/invalid-code.js";
import { parseBinaryPlist } from "./binary.js";
import type { MakeDict, PlistDict, PlistValue } from "./value.js";
import { parseXmlPlist } from "./xml.js";

/** A seal can be large, and a decoder would take several times its size. */
function asUtf8(bytes: Buffer): Buffer {
  return bytes.toString("latin1", 0, 2) === "<?" ? bytes : Buffer.from(decodeText(bytes).text);
}

export interface PlistOptions {
  /** Refuses two equal keys. Otherwise the last counts, as on a Mac. */
  readonly uniqueKeys?: boolean;
  /** By a key of the root: takes each entry of the dictionary there, which then stays empty. */
  readonly takers?: ReadonlyMap<string, (key: string, value: PlistValue) => void>;
}

/** An XML or binary plist whose root is a dictionary; `what` names it in errors. */
export function parsePlist(
  what: string,
  bytes: Buffer,
  { uniqueKeys, takers }: PlistOptions = {},
): PlistDict {
  const makeDict: MakeDict = (entries, section) => {
    const dict: PlistDict = new Map();
    const take = section === undefined ? undefined : takers?.get(section);
    for (const [key, value] of entries) {
      need(!uniqueKeys || !dict.has(key), "a dictionary has the same key twice");
      dict.set(key, take ? true : value);
      take?.(key, value);
    }
    return take ? new Map() : dict;
  };
  return parsing(what, () => {
    const root =
      bytes.toString("latin1", 0, 7) === "bplist0"
        ? parseBinaryPlist(bytes, makeDict)
        : parseXmlPlist(asUtf8(bytes), makeDict);
    need(root instanceof Map, "its root is not a dictionary");
    return root;
  });
}
