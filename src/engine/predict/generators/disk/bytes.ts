// Models the bytes of a predicted file as a script reads them and writes them again. A copy keeps the kind of the
// original, and bytes of unknown origin make a file of unknown kind.
import type { Unknown } from "../../../../model/source.js";
import { HOLE, hole, Str } from "../../../../python/values/str.js";
import type { FileNode } from "../../files/file-nodes.js";
import { dataByName } from "../../files/kind-by-name.js";
import { opaque } from "../../files/node-edits.js";
import { fromPieces, MACH_O_MAGIC } from "./text.js";

const THIN_MAGIC = "\xcf\xfa\xed\xfe";
const FAT_MAGIC = "\xca\xfe\xba\xbe";
const ZIP_MAGIC = "PK\x03\x04";

/** Maps the unknown part of some bytes to the file that they were read from. */
const originals = new WeakMap<Unknown, FileNode>();

function magicOf(node: FileNode): string {
  if (node.kind === "binary") return node.architectures.length > 1 ? FAT_MAGIC : THIN_MAGIC;
  return node.kind === "zip" ? ZIP_MAGIC : "";
}

/** Returns the bytes of a file whose contents are not known. `cause` says why they are not. */
export function bytesOf(node: FileNode, cause: Unknown): Str {
  const unknown = { ...cause };
  originals.set(unknown, node);
  if (node.kind === "file") return fromPieces([{ unknown }], true);
  const magic = magicOf(node);
  return magic === "" ? hole(unknown, true) : new Str([{ text: magic }, { text: HOLE, unknown }], true);
}

/**
 * Returns the node for a file at `path` that begins with `bytes`, or undefined when it is a plain file with that
 * text.
 */
export function fileStartingWith(bytes: Str, path: string): FileNode | undefined {
  if (!bytes.isBytes) return undefined;
  const { cause, knownStart, pieces } = bytes;
  const original = cause && originals.get(cause);
  const isCopy =
    original && (magicOf(original) === "" ? bytes.text === HOLE : knownStart.startsWith(magicOf(original)));
  if (isCopy && (original.kind !== "file" || original.presumed))
    return { ...original, maybe: undefined, packedAt: undefined, addedAt: undefined };
  if (MACH_O_MAGIC.test(knownStart)) return { kind: "binary", type: "other", architectures: [] };

  const mayBeCode = [THIN_MAGIC, FAT_MAGIC, ZIP_MAGIC].some((magic) =>
    magic.startsWith(knownStart.slice(0, magic.length)),
  );
  const isText =
    original?.kind === "file" || pieces.find(({ text }) => text !== "")?.neverStartsWith?.test(THIN_MAGIC);
  if (!cause || !mayBeCode || isText || pieces.every(({ unknown }) => !unknown)) return undefined;
  const byName = dataByName(path);
  return byName?.kind === "file" && !byName.presumed ? undefined : opaque(cause);
}
