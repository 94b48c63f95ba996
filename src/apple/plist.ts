import { decodeText } from "../model/text.js";
import { need, parsing } from "./invalid.js";
import { parseBinaryPlist } from "./plist-binary.js";
import type { MakeDict, PlistDict } from "./plist-value.js";
import { parseXmlPlist } from "./plist-xml.js";

/** A seal can be large, and a decoder would take several times its size. */
function textOf(bytes: Buffer): string {
  return bytes.toString("latin1", 0, 2) === "<?" ? bytes.toString() : decodeText(bytes).text;
}

/**
 * An XML or binary plist whose root is a dictionary; `what` names it in errors. Of two equal keys the last
 * counts, as on a Mac, unless `uniqueKeys` refuses them.
 */
export function parsePlist(what: string, bytes: Buffer, { uniqueKeys = false } = {}): PlistDict {
  const makeDict: MakeDict = (entries) => {
    const dict = new Map(entries);
    need(!uniqueKeys || dict.size === entries.length, "a dictionary has the same key twice");
    return dict;
  };
  return parsing(what, () => {
    const root =
      bytes.toString("latin1", 0, 7) === "bplist0"
        ? parseBinaryPlist(bytes, makeDict)
        : parseXmlPlist(textOf(bytes), makeDict);
    need(root instanceof Map, "its root is not a dictionary");
    return root;
  });
}
