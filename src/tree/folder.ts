// Presents a folder on disk as a `FileTree`.
import { lstatSync, readdirSync, readlinkSync } from "node:fs";
import { join, sep } from "node:path";
import { openFile, reading } from "../io/file.js";
import { InputError } from "../model/errors.js";
import { compareText } from "../model/text.js";
import { baseName, checkReadable, parentPath } from "./tree.js";
import type { FileTree, NodeKind } from "./tree.js";

/**
 * Returns the tree of a folder on disk. Names are looked up in cached listings, one folder at a time, so that no link
 * is followed and case matters on every host. Devices, sockets and pipes appear only in `specialFiles`.
 */
export function folderTree(root: string): FileTree {
  const listings = new Map<string, ReadonlyMap<string, NodeKind>>();
  const specialFiles = new Map<string, string[]>();
  const hostPath = (path: string) => join(root, path);

  function listing(folder: string): ReadonlyMap<string, NodeKind> {
    const cached = listings.get(folder);
    if (cached) return cached;
    const names = new Map<string, NodeKind>();
    const special: string[] = [];
    if (kind(folder) === "folder") {
      const path = hostPath(folder);
      for (const entry of reading(path, () => readdirSync(path, { withFileTypes: true }))) {
        if (entry.isSymbolicLink()) names.set(entry.name, "link");
        else if (entry.isDirectory()) names.set(entry.name, "folder");
        else if (entry.isFile()) names.set(entry.name, "file");
        else special.push(entry.name);
      }
    }
    if (special.length > 0) specialFiles.set(folder, special.sort(compareText));
    listings.set(folder, names);
    return names;
  }

  function kind(path: string): NodeKind | undefined {
    return path === "" ? "folder" : listing(parentPath(path)).get(baseName(path));
  }

  function existing(path: string, wanted: NodeKind): string {
    if (kind(path) !== wanted) throw new InputError(`cannot read ${hostPath(path)}: no such ${wanted}`);
    return hostPath(path);
  }

  function readStart(path: string, length: (size: number) => number): Buffer {
    const source = openFile(existing(path, "file"));
    try {
      return source.read(0, length(source.size));
    } finally {
      source.close();
    }
  }

  return {
    kind,
    list: (folder) => [...listing(folder).keys()].sort(compareText),
    readLink: (path) =>
      reading(hostPath(path), () => readlinkSync(existing(path, "link"))).replaceAll(sep, "/"),
    size: (path) => reading(hostPath(path), () => lstatSync(existing(path, "file")).size),
    read: (path) =>
      readStart(path, (size) => {
        checkReadable(hostPath(path), size);
        return size;
      }),
    head: (path, length) => readStart(path, () => length),
    open: async (path) => openFile(existing(path, "file")),
    isExecutable: (path) =>
      (reading(hostPath(path), () => lstatSync(existing(path, "file")).mode) & 0o111) !== 0,
    specialFiles(folder) {
      listing(folder);
      return specialFiles.get(folder) ?? [];
    },
  };
}
