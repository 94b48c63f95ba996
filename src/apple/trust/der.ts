// Reads and writes the part of ASN.1 (X.690) that signatures use. Apple writes CMS as BER, with indefinite
// lengths. A general library would decode every element of a hostile message up front, whereas this reader
// decodes an element only on request.
import { bytesAt, ensure, uintAt } from "../support/invalid-code.js";
import { MAX_DER_CHILDREN, MAX_SYNTAX_DEPTH } from "../support/limits.js";

export interface Der {
  readonly tag: number;
  readonly content: Buffer;
  /** The whole element as it was encoded. Signatures cover these bytes. */
  readonly raw: Buffer;
}

export const TAG = {
  boolean: 0x01,
  integer: 0x02,
  bitString: 0x03,
  octetString: 0x04,
  null: 0x05,
  oid: 0x06,
  enumerated: 0x0a,
  utf8String: 0x0c,
  teletexString: 0x14,
  utcTime: 0x17,
  generalizedTime: 0x18,
  bmpString: 0x1e,
  sequence: 0x30,
  set: 0x31,
} as const;

const CONSTRUCTED = 0x20;
const INDEFINITE = 0x80;

/** Returns the tag of a constructed `[n]`, which wraps other elements. */
export const contextTag = (n: number): number => 0xa0 + n;
/** Returns the tag of an implicit `[n]`, which replaces a primitive value's own tag. */
export const implicitTag = (n: number): number => 0x80 + n;

/** Reads the element that starts at `start`. Its children are read only on request. */
export function readDer(bytes: Buffer, start = 0, depth = 0): Der {
  ensure(depth <= MAX_SYNTAX_DEPTH, "it is nested too deeply");
  const tag = uintAt(bytes, start, 1);
  const first = uintAt(bytes, start + 1, 1);
  ensure(tag !== 0 && (tag & 0x1f) !== 0x1f, "an element has an unknown tag");
  if (first === INDEFINITE) {
    ensure(tag & CONSTRUCTED, "a primitive value has an indefinite length");
    let end = start + 2;
    while (uintAt(bytes, end, 2) !== 0) end += readDer(bytes, end, depth + 1).raw.length;
    return { tag, content: bytes.subarray(start + 2, end), raw: bytes.subarray(start, end + 2) };
  }
  const lengthBytes = first < INDEFINITE ? 0 : first - INDEFINITE;
  const length = lengthBytes === 0 ? first : uintAt(bytes, start + 2, lengthBytes);
  const raw = bytesAt(bytes, start, 2 + lengthBytes + length);
  return { tag, content: raw.subarray(2 + lengthBytes), raw };
}

export function tagged(element: Der | undefined, tag: number): Der {
  ensure(element?.tag === tag, "an element is missing or of the wrong type");
  return element;
}

export function childrenOf(element: Der | undefined, tag: number = TAG.sequence): Der[] {
  const { content } = tagged(element, tag);
  const children: Der[] = [];
  for (let at = 0; at < content.length;) {
    ensure(children.length < MAX_DER_CHILDREN, `an element has more than ${MAX_DER_CHILDREN} parts`);
    const child = readDer(content, at);
    children.push(child);
    at += child.raw.length;
  }
  return children;
}

/**
 * Returns the children of the optional field `[n]` among `fields`, or an empty list when the field is absent.
 */
export function optionalField(fields: readonly Der[], n: number): Der[] {
  const field = fields.find(({ tag }) => tag === contextTag(n));
  return field ? childrenOf(field, field.tag) : [];
}

/** Returns the bytes of an octet string, which BER may split into parts. */
export function octetsOf(element: Der | undefined): Buffer {
  const parts = element?.tag === TAG.octetString + CONSTRUCTED ? childrenOf(element, element.tag) : [element];
  return Buffer.concat(parts.map((part) => tagged(part, TAG.octetString).content));
}

export function bitsOf(element: Der | undefined): Buffer {
  const { content } = tagged(element, TAG.bitString);
  ensure(content[0] === 0, "a key or signature is not a whole number of bytes");
  return content.subarray(1);
}

export function oidOf(element: Der | undefined): string {
  const arcs: number[] = [];
  let arc = 0;
  for (const byte of tagged(element, TAG.oid).content) {
    arc = arc * 128 + (byte & 0x7f);
    if (byte & 0x80) continue;
    if (arcs.length > 0) arcs.push(arc);
    else arcs.push(Math.min(2, Math.floor(arc / 40)), arc < 80 ? arc % 40 : arc - 80);
    arc = 0;
  }
  return arcs.join(".");
}

export function textOf(element: Der | undefined): string {
  ensure(element, "a string is missing");
  if (element.tag === TAG.bmpString) return new TextDecoder("utf-16be").decode(element.content);
  return element.content.toString(element.tag === TAG.teletexString ? "latin1" : "utf8");
}

export function timeOf(element: Der | undefined): Date {
  const text =
    element?.tag === TAG.utcTime
      ? (textOf(element) < "50" ? "20" : "19") + textOf(element)
      : textOf(tagged(element, TAG.generalizedTime));
  const form = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d(?:\.\d+)?)Z$/;
  const time = new Date(text.replace(form, "$1-$2-$3T$4:$5:$6Z"));
  ensure(form.test(text) && !Number.isNaN(time.getTime()), "a time value is not a valid date");
  return time;
}

export function encodeDer(tag: number, ...parts: readonly Buffer[]): Buffer {
  const content = Buffer.concat(parts);
  const digits: number[] = [];
  for (let rest = content.length; rest > 0; rest >>>= 8) digits.unshift(rest & 0xff);
  const length = content.length < INDEFINITE ? [content.length] : [INDEFINITE + digits.length, ...digits];
  return Buffer.concat([Buffer.from([tag, ...length]), content]);
}
