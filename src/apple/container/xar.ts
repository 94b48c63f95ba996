// Parses a flat package, which is a xar archive: a header, a zlib-compressed XML table of contents, and a
// heap of data.
import { inflateSync } from "node:zlib";
import { parseXml, XmlElement, XmlText } from "@rgrove/parse-xml";
import type { XmlNode } from "@rgrove/parse-xml";
import { sliceOf } from "../../io/byte-source.js";
import type { ByteSource } from "../../io/byte-source.js";
import { pastLimit, ZIP_LIMITS } from "../../io/limits.js";
import type { Member } from "../../tree/archive/listing.js";
import type { Nesting } from "../../tree/archive/nesting.js";
import { countMember } from "../../tree/archive/stored.js";
import { childPath } from "../../tree/tree.js";
import { ensure, InvalidCodeError, parsing, uintAt } from "../support/invalid-code.js";

/** A range of bytes in the heap. */
export interface HeapRange extends ByteSource {
  /** The offset from the start of the package. */
  readonly start: number;
}

/** The data of a file or of one of its extended attributes. */
export interface XarData {
  /** The path of the file. */
  readonly owner: string;
  readonly bytes: HeapRange;
  /** The encoding, as a MIME type. */
  readonly encoding: string | undefined;
  /** The checksum of `bytes`, in hex. */
  readonly checksum: { readonly algorithm: string; readonly value: string } | undefined;
}

export interface XarFile extends Member {
  readonly data: XarData | undefined;
  readonly target: string;
}

export interface XarSignature {
  readonly style: string | undefined;
  readonly bytes: HeapRange;
  /** The certificates in DER, with the leaf first. */
  readonly certificates: readonly Buffer[];
}

export interface Xar {
  /** The compressed table of contents. The checksum covers these bytes. */
  readonly packedTable: Buffer;
  readonly checksum: { readonly algorithm: string; readonly bytes: HeapRange } | undefined;
  readonly signatures: readonly XarSignature[];
  readonly files: readonly XarFile[];
  /** The data of all files and extended attributes. */
  readonly data: readonly XarData[];
  /** The offset at which the heap's last range ends. A stapled ticket comes after this offset. */
  readonly end: number;
}

const HEADER_BYTES = 28;
const VERSION = 1;
/**
 * The algorithms allowed for each checksum type in the header. Some writers use type 3 for any algorithm that
 * has no number.
 */
const CHECKSUM_TYPES = [["none"], ["sha1"], ["md5"], ["sha256", "sha384", "sha512"], ["sha512"]];
const KINDS = new Map<string, Member["kind"]>([
  ["file", "file"],
  // Only the first name of a hard-linked file holds the data, so its other names are read as empty files.
  ["hardlink", "file"],
  ["directory", "folder"],
  ["symlink", "link"],
]);

const isElement = (node: XmlNode): node is XmlElement => node instanceof XmlElement;

/**
 * Returns an element's direct text. The library's `text` property would recurse into elements nested to any
 * depth.
 */
function textOf(element: XmlElement | undefined): string {
  return (element?.children ?? []).map((child) => (child instanceof XmlText ? child.text : "")).join("");
}

function childrenNamed(parent: XmlElement | undefined, name: string): XmlElement[] {
  return (parent?.children ?? []).filter(isElement).filter((child) => child.name === name);
}

/**
 * Returns the child with a name. Apple's own tools repeat some elements, and readers disagree on which copy
 * counts, so all copies must be identical.
 */
function childNamed(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  const [first, ...others] = childrenNamed(parent, name);
  const contentsOf = (element?: XmlElement) => JSON.stringify([element?.attributes, textOf(element)]);
  const contents = others.length > 0 && contentsOf(first);
  ensure(
    others.every((other) => contentsOf(other) === contents && !other.children.some(isElement)),
    `it has two <${name}> in one <${parent?.name}>`,
  );
  return first;
}

function numberIn(parent: XmlElement, name: string): number {
  const text = textOf(childNamed(parent, name)).trim();
  ensure(/^\d{1,20}$/.test(text), `<${name}> holds no number`);
  return Number(text);
}

function nameOf(file: XmlElement): string {
  const element = childNamed(file, "name");
  ensure(element, "a file has no name");
  return element.attributes.enctype === "base64"
    ? Buffer.from(textOf(element), "base64").toString()
    : textOf(element);
}

function parseTable(xml: Buffer, location: string): XmlElement {
  let tags = 0;
  for (let at = xml.indexOf("<"); at >= 0; at = xml.indexOf("<", at + 1)) tags++;
  if (tags > ZIP_LIMITS.packageTableTags) {
    throw pastLimit(location, "its table of contents", ZIP_LIMITS.packageTableTags, "tags");
  }
  let root: XmlElement | null;
  try {
    ({ root } = parseXml(xml.toString()));
  } catch (error) {
    throw new InvalidCodeError(error instanceof RangeError ? "it is nested too deeply" : "it is not XML");
  }
  const [table, second] = childrenNamed(root ?? undefined, "toc");
  ensure(table && !second, "it must have one <toc>");
  return table;
}

function inflateTable(packed: Buffer, size: number): Buffer {
  let xml: Buffer;
  try {
    xml = inflateSync(packed, { maxOutputLength: size + 1 });
  } catch {
    throw new InvalidCodeError("its compressed data is damaged");
  }
  ensure(xml.length === size, "its size is not what the package's header says");
  return xml;
}

type RangeIn = (element: XmlElement, lengthName: "size" | "length") => HeapRange;

function filesOf(table: XmlElement, rangeIn: RangeIn, nesting: Nesting): Pick<Xar, "files" | "data"> {
  const files: XarFile[] = [];
  const data: XarData[] = [];
  function addData(element: XmlElement, owner: string): XarData {
    const checksum = childNamed(element, "archived-checksum");
    const added = {
      owner,
      bytes: rangeIn(element, "length"),
      encoding: childNamed(element, "encoding")?.attributes.style,
      checksum: checksum && {
        algorithm: checksum.attributes.style?.toLowerCase() ?? "",
        value: textOf(checksum).trim().toLowerCase(),
      },
    };
    data.push(added);
    return added;
  }

  const pending = [{ element: table, path: "" }];
  for (let parent = pending.pop(); parent; parent = pending.pop()) {
    for (const element of childrenNamed(parent.element, "file")) {
      const name = childPath(parent.path, nameOf(element));
      const contents = childNamed(element, "data");
      const file = {
        name,
        kind: KINDS.get(textOf(childNamed(element, "type"))) ?? "special",
        size: contents ? numberIn(contents, "size") : 0,
        isExecutable: (parseInt(textOf(childNamed(element, "mode")), 8) & 0o111) !== 0,
        data: contents && addData(contents, name),
        target: textOf(childNamed(element, "link")),
      };
      countMember(file, nesting);
      files.push(file);
      for (const attribute of childrenNamed(element, "ea")) addData(attribute, name);
      pending.push({ element, path: name });
    }
  }
  return { files, data };
}

function signatureOf(element: XmlElement, rangeIn: RangeIn): XarSignature {
  const certificates = childrenNamed(
    childNamed(childNamed(element, "KeyInfo"), "X509Data"),
    "X509Certificate",
  );
  return {
    style: element.attributes.style,
    bytes: rangeIn(element, "size"),
    certificates: certificates.map((certificate) => Buffer.from(textOf(certificate), "base64")),
  };
}

/**
 * Parses a package without verifying any checksum. Throws an `InvalidCodeError` when the package is
 * malformed, and an `InputError` when it exceeds a limit.
 */
export function readXar(source: ByteSource, nesting: Nesting): Xar {
  const header = source.read(0, HEADER_BYTES);
  ensure(header.length === HEADER_BYTES, "the package is truncated");
  const [headerBytes, packedBytes, tableBytes] = [
    uintAt(header, 4, 2),
    uintAt(header, 8, 8),
    uintAt(header, 16, 8),
  ];
  ensure(headerBytes >= HEADER_BYTES && uintAt(header, 6, 2) === VERSION, "the package's header is damaged");
  const heap = headerBytes + packedBytes;
  ensure(heap <= source.size, "the package is truncated");
  if (Math.max(packedBytes, tableBytes) > ZIP_LIMITS.packageTableBytes) {
    throw pastLimit(nesting.location, "its table of contents", ZIP_LIMITS.packageTableBytes, "bytes");
  }

  let end = heap;
  const rangeIn: RangeIn = (element, lengthName) => {
    const [start, length] = [heap + numberIn(element, "offset"), numberIn(element, lengthName)];
    end = Math.max(end, start + length);
    return { ...sliceOf(source, start, length), start };
  };
  const packedTable = source.read(headerBytes, packedBytes);
  const parts = parsing("the package's table of contents", () => {
    const table = parseTable(inflateTable(packedTable, tableBytes), nesting.location);
    const checksum = childNamed(table, "checksum");
    const algorithm = checksum?.attributes.style?.toLowerCase() ?? "none";
    ensure(
      CHECKSUM_TYPES[uintAt(header, 24)]?.includes(algorithm),
      "its checksum is not of the header's type",
    );
    const signatures = ["signature", "x-signature"].flatMap((name) => childrenNamed(table, name));
    return {
      checksum:
        checksum && algorithm !== "none" ? { algorithm, bytes: rangeIn(checksum, "size") } : undefined,
      signatures: signatures.map((element) => signatureOf(element, rangeIn)),
      ...filesOf(table, rangeIn, nesting),
    };
  });
  ensure(end <= source.size, "the package is truncated");
  return { ...parts, packedTable, end };
}
