// Reads the entitlements of a signature, from their XML and DER forms.
import type { Entitlements, EntitlementValue } from "../../model/facts/signature.js";
import { parsePlist } from "../plist/plist.js";
import type { PlistDict, PlistValue } from "../plist/value.js";
import { ensure, parsing } from "../support/invalid-code.js";
import { MAX_MESSAGE_BYTES, MAX_SYNTAX_DEPTH } from "../support/limits.js";
import { childrenOf, readDer, TAG, tagged, textOf, timeOf } from "../trust/der.js";
import type { Der } from "../trust/der.js";
import { BLOB_HEADER_BYTES, SLOT } from "./components.js";
import type { Components } from "./components.js";

/**
 * `[APPLICATION 16]` wraps a version and the dictionary, which is tagged `[16]`. An earlier format has only a
 * set, with no wrapper.
 */
const DER_WRAPPER = 0x70;
const DER_DICTIONARY = 0xb0;

function derValue(element: Der | undefined, depth: number): PlistValue {
  ensure(element, "a value is missing");
  ensure(depth <= MAX_SYNTAX_DEPTH, "it is nested too deeply");
  const { tag, content } = element;
  switch (tag) {
    case TAG.boolean:
      return content.some(Boolean);
    case TAG.integer:
      ensure(content.length > 0 && content.length <= 9, "a number is out of range");
      return Number(BigInt.asIntN(content.length * 8, BigInt(`0x${content.toString("hex")}`)));
    case TAG.octetString:
      return content;
    case TAG.utf8String:
      return textOf(element);
    case TAG.generalizedTime:
      return timeOf(element);
    case TAG.sequence:
      return childrenOf(element).map((item) => derValue(item, depth + 1));
    default:
      return derDictionary(element, depth);
  }
}

function derDictionary(element: Der | undefined, depth: number): PlistDict {
  const pairs = childrenOf(element, element?.tag === TAG.set ? TAG.set : DER_DICTIONARY);
  return new Map(
    pairs
      .map((pair) => childrenOf(pair))
      .map(([key, value]) => [textOf(tagged(key, TAG.utf8String)), derValue(value, depth + 1)]),
  );
}

function parseDer(bytes: Buffer): PlistDict {
  const root = readDer(bytes);
  return derDictionary(root.tag === DER_WRAPPER ? childrenOf(root, DER_WRAPPER)[1] : root, 0);
}

function toJson(value: PlistValue): EntitlementValue {
  if (value instanceof Map) return toEntitlements(value);
  if (value instanceof Date) return String(value.toJSON());
  if (Buffer.isBuffer(value)) return value.toString("base64");
  return Array.isArray(value) ? value.map(toJson) : value;
}

export function toEntitlements(dict: PlistDict): Entitlements {
  return Object.fromEntries(Array.from(dict, ([key, value]) => [key, toJson(value)]));
}

/**
 * Returns the entitlements of a signature. Both forms must parse, and a Mac uses the DER form when it is
 * present.
 */
export function entitlementsOf(components: Components): Entitlements {
  const [xml, der] = [SLOT.entitlements, SLOT.derEntitlements].map((slot) => {
    const body = components.get(slot)?.subarray(BLOB_HEADER_BYTES);
    ensure(
      !body || body.length <= MAX_MESSAGE_BYTES,
      `the entitlements have more than ${MAX_MESSAGE_BYTES} bytes`,
    );
    return body?.length ? body : undefined;
  });
  const fromXml = xml && parsePlist("the entitlements plist", xml);
  const fromDer = der && parsing("the DER form of the entitlements", () => parseDer(der));
  return toEntitlements(fromDer ?? fromXml ?? new Map());
}
