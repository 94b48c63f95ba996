import type { ByteSource } from "../io/byte-source.js";
import { InputError } from "../model/errors.js";

export type { ByteSource } from "../io/byte-source.js"; // moved
export { CHUNK_BYTES, chunksOf, sliceOf } from "../io/byte-source.js"; // moved

export type NodeKind = "file" | "folder" | "link";

/**
 * A read-only file tree. Paths are relative to its root, which is `""`, and have `/` between names on every
 * host. No method follows a link, in any part of a path: use `resolve` for that.
 */
export interface FileTree {
  kind(path: string): NodeKind | undefined;
  /** The names in a folder, sorted. Empty for anything else. */
  list(folder: string): readonly string[];
  readLink(path: string): string;
  size(path: string): number;
  /** A whole file. Throws `InputError` past `MAX_READ_BYTES`. */
  read(path: string): Buffer;
  /** The first bytes of a file, without reading the rest. */
  head(path: string, length: number): Buffer;
  /** A file of any size, in bounded memory. The caller closes it. */
  open(path: string): Promise<ByteSource>;
  /** Whether a file has any execute bit. Absent from a tree that records no modes. */
  isExecutable?(path: string): boolean;
  /** The names of a folder's pipes, sockets and devices, which `kind` and `list` leave out. */
  specialFiles?(folder: string): readonly string[];
}

export const MAX_READ_BYTES = 64 * 1024 * 1024;
const MAX_LINKS_FOLLOWED = 40;

export function checkReadable(path: string, size: number): void {
  if (size > MAX_READ_BYTES) {
    throw new InputError(
      `${path} has ${size} bytes, past the limit of ${MAX_READ_BYTES} for a file read whole`,
    );
  }
}

export function childPath(folder: string, name: string): string {
  return folder === "" ? name : `${folder}/${name}`;
}

export function parentPath(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** `path`, and then each folder above it but the root. */
export function ancestry(path: string): string[] {
  const paths: string[] = [];
  for (let at = path; at !== ""; at = parentPath(at)) paths.push(at);
  return paths;
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(childPath(folder, ""));
}

/** Follows links and `..` to a path that exists. Undefined when it is absent, loops or leaves the tree. */
export function resolve(tree: Pick<FileTree, "kind" | "readLink">, path: string): string | undefined {
  const pending = path.split("/").reverse();
  let current = "";
  let links = 0;
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    if (name === "" || name === ".") continue;
    if (name === "..") {
      if (current === "") return undefined;
      current = parentPath(current);
      continue;
    }
    const next = childPath(current, name);
    const kind = tree.kind(next);
    if (kind === undefined) return undefined;
    if (kind !== "link") {
      current = next;
      continue;
    }
    const target = tree.readLink(next);
    if (target.startsWith("/") || ++links > MAX_LINKS_FOLLOWED) return undefined;
    pending.push(...target.split("/").reverse());
  }
  return current;
}

/** What is at `path` once links are followed. */
export function resolvedKind(tree: FileTree, path: string): NodeKind | undefined {
  const real = resolve(tree, path);
  return real === undefined ? undefined : tree.kind(real);
}

/** The bytes of the file that `path` leads to, if it leads to one inside the tree. */
export function readIfPresent(tree: FileTree, path: string): Buffer | undefined {
  const real = resolve(tree, path);
  return real !== undefined && tree.kind(real) === "file" ? tree.read(real) : undefined;
}

/** Every file and link below a folder, depth first in name order. */
export function* walk(tree: FileTree, folder = ""): Generator<{ path: string; kind: "file" | "link" }> {
  const pending = [folder];
  for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
    const kind = tree.kind(path);
    if (kind === "folder")
      for (const name of tree.list(path).toReversed()) pending.push(childPath(path, name));
    else if (kind !== undefined) yield { path, kind };
  }
}

/** What lies at `root`, as a tree of its own. */
export function subtree(tree: FileTree, root: string): FileTree {
  const whole = (path: string) => (path === "" ? root : childPath(root, path));
  return {
    kind: (path) => tree.kind(whole(path)),
    list: (folder) => tree.list(whole(folder)),
    readLink: (path) => tree.readLink(whole(path)),
    size: (path) => tree.size(whole(path)),
    read: (path) => tree.read(whole(path)),
    head: (path, length) => tree.head(whole(path), length),
    open: (path) => tree.open(whole(path)),
    isExecutable: (path) => tree.isExecutable?.(whole(path)) ?? false,
    specialFiles: (folder) => tree.specialFiles?.(whole(folder)) ?? [],
  };
}
