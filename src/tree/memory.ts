// Presents files in memory as a `FileTree`.
import { bufferSource } from "../io/byte-source.js";
import { InputError } from "../model/errors.js";
import { compareText } from "../model/text.js";
import { baseName, parentPath } from "./tree.js";
import type { FileTree } from "./tree.js";

/** The contents of a file, or the target of a link. A function is called when the file's bytes are needed. */
export type MemoryFile = string | Buffer | (() => Buffer) | { readonly link: string };

/** Returns a tree of the given files and links. Its folders are those that their paths imply. */
export function memoryTree(contents: Readonly<Record<string, MemoryFile>>): FileTree {
  const files = new Map(Object.entries(contents));
  const folders = new Map([["", new Set<string>()]]);
  for (const file of files.keys()) {
    for (let path = file; path !== ""; path = parentPath(path)) {
      const parent = parentPath(path);
      folders.set(parent, (folders.get(parent) ?? new Set<string>()).add(baseName(path)));
    }
  }

  function linkAt(path: string): string | undefined {
    const file = files.get(path);
    return typeof file === "object" && "link" in file ? file.link : undefined;
  }

  function read(path: string): Buffer {
    const file = files.get(path);
    if (typeof file === "string") return Buffer.from(file);
    if (typeof file === "function") return file();
    if (Buffer.isBuffer(file)) return file;
    throw new InputError(`cannot read ${path}: no such file`);
  }

  return {
    kind(path) {
      if (folders.has(path)) return "folder";
      if (!files.has(path)) return undefined;
      return linkAt(path) === undefined ? "file" : "link";
    },
    list: (folder) => [...(folders.get(folder) ?? [])].sort(compareText),
    readLink(path) {
      const target = linkAt(path);
      if (target === undefined) throw new InputError(`cannot read ${path}: no such link`);
      return target;
    },
    size: (path) => read(path).length,
    read,
    head: (path, length) => read(path).subarray(0, length),
    open: async (path) => bufferSource(read(path)),
  };
}
