// Reads the signing lists at the root of a real archive.
import { pastLimit, ZIP_LIMITS } from "../io/limits.js";
import { LIST_NAMES } from "../model/facts/archive.js";
import type { ListEntry, ListName, SigningList } from "../model/facts/archive.js";
import { decodeText } from "../model/text.js";
import { DamagedArchiveError } from "../tree/archive/errors.js";
import { resolve } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";

/** Dart's `readAsLines` ends a line at CR, LF or CRLF, and does not trim whitespace. */
const LINE = /[^\r\n]+/g;

function parseList(name: ListName, bytes: Buffer, location: string, linesBefore: number): SigningList {
  const { listLines, lineLength } = ZIP_LIMITS;
  const { text, encoding } = decodeText(bytes);
  const file = { path: name, text };
  const entries: ListEntry[] = [];
  for (const { 0: line, index: start } of text.matchAll(LINE)) {
    if (line.length > lineLength) throw pastLimit(location, `a line of ${name}`, lineLength, "characters");
    if (linesBefore + entries.length === listLines)
      throw pastLimit(location, name, listLines, "lines in all lists");
    entries.push({ text: line, at: { file, start, end: start + line.length } });
  }
  return { name, entries, file, encoding: encoding === "utf-8" ? undefined : encoding };
}

/** Reads the lists at the root of a tree. A link to a list is followed, unlike a link to a binary. */
export function readLists(tree: FileTree, location: string): SigningList[] {
  let bytes = 0;
  let lines = 0;
  return LIST_NAMES.flatMap((name) => {
    try {
      const path = resolve(tree, name);
      if (path === undefined || tree.kind(path) !== "file") return [];
      bytes += tree.size(path);
      if (bytes > ZIP_LIMITS.listBytes)
        throw pastLimit(location, name, ZIP_LIMITS.listBytes, "bytes in all lists");
      const list = parseList(name, tree.read(path), location, lines);
      lines += list.entries.length;
      return [list];
    } catch (error) {
      if (!(error instanceof DamagedArchiveError)) throw error;
      return [{ name, entries: [], incomplete: { reason: `${name} is corrupt` } }];
    }
  });
}
