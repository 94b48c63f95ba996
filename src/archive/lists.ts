import { ZIP_LIMITS } from "../io/limits.js";
import { LIST_NAMES } from "../model/archive.js";
import type { ListEntry, ListName, SigningList } from "../model/archive.js";
import { InputError } from "../model/errors.js";
import { decodeText } from "../model/text.js";
import { resolve } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import { DamagedZipError } from "../tree/zip.js";

/** Dart's `readAsLines` ends a line at CR, LF or both, and trims nothing. */
const LINE = /[^\r\n]+/g;

function parseList(name: ListName, bytes: Buffer, location: string): SigningList {
  const { text, encoding } = decodeText(bytes);
  const file = { path: name, text };
  const entries: ListEntry[] = [];
  for (const { 0: line, index: start } of text.matchAll(LINE)) {
    if (entries.push({ text: line, at: { file, start, end: start + line.length } }) > ZIP_LIMITS.listLines) {
      throw new InputError(
        `cannot read ${location}: ${name} is past the limit of ${ZIP_LIMITS.listLines} lines`,
      );
    }
  }
  return { name, entries, file, encoding: encoding === "utf-8" ? undefined : encoding };
}

/** The lists at the root of a tree. A list, unlike a binary, is read through a link. */
export function readLists(tree: FileTree, location: string): SigningList[] {
  return LIST_NAMES.flatMap((name) => {
    try {
      const path = resolve(tree, name);
      if (path === undefined || tree.kind(path) !== "file") return [];
      if (tree.size(path) > ZIP_LIMITS.listBytes) {
        throw new InputError(
          `cannot read ${location}: ${name} is past the limit of ${ZIP_LIMITS.listBytes} bytes`,
        );
      }
      return [parseList(name, tree.read(path), location)];
    } catch (error) {
      if (!(error instanceof DamagedZipError)) throw error;
      return [{ name, entries: [], incomplete: { reason: `${name} is corrupt` } }];
    }
  });
}
