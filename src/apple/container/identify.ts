// Recognizes the files that may hold code inside them, such as archives, packages and disk images.
import { constants, gunzipSync } from "node:zlib";
import {
  FORMAT_HEAD_BYTES,
  formatOf,
  formatOfSource,
  hasTarSuffix,
  mayBeImage,
} from "../../tree/archive/formats.js";
import type { Format } from "../../tree/archive/formats.js";
import { baseName } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { isMachO } from "../macho/macho.js";
import { takePlainRecord } from "../support/plain-files.js";
import { withSource } from "../support/with-source.js";

/**
 * This is enough of a gzip file to inflate the first header inside it, and little enough that inflating is
 * cheap.
 */
const GZIP_HEAD_BYTES = 2048;

/**
 * Returns whether a gzip file may hold code. Most are manual pages and web assets, which should not appear in
 * a report.
 */
function mayHoldCode(name: string, head: Buffer): boolean {
  if (hasTarSuffix(name)) return true;
  try {
    const start = gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH });
    const isTooLittleToTell = start.length < FORMAT_HEAD_BYTES && head.length === GZIP_HEAD_BYTES;
    return isTooLittleToTell || isMachO(start) || formatOf(name.replace(/\.gz$/i, ""), start) !== undefined;
  } catch {
    // No other tool could unpack this file either.
    return false;
  }
}

/** Returns the format of a file that may hold code, judging by its name and first bytes. */
export function containerByHead(path: string, head: (length: number) => Buffer): Format | undefined {
  const name = baseName(path);
  const format = formatOf(name, head(FORMAT_HEAD_BYTES));
  if (format === "gzip" && !mayHoldCode(name, head(GZIP_HEAD_BYTES))) return undefined;
  return format;
}

/**
 * Returns the format of a file that may hold code. A disk image is recognized by its trailer, and reading the
 * trailer of a file in a zip inflates the whole file. The trailer is therefore read only for the input
 * itself, and for a file whose name or first bytes suggest an image.
 */
export async function containerAt(
  tree: FileTree,
  path: string,
  isInput: boolean,
): Promise<Format | undefined> {
  if (takePlainRecord(tree, path) && !isInput) return undefined;
  const head = tree.head(path, FORMAT_HEAD_BYTES);
  const format = containerByHead(path, (length) =>
    length > FORMAT_HEAD_BYTES ? tree.head(path, length) : head,
  );
  if (!isInput && format !== "other-image" && !mayBeImage(head)) return format;
  const isImage = await withSource(tree, path, (source) => formatOfSource("", source) === "disk-image");
  return isImage ? "disk-image" : format;
}
