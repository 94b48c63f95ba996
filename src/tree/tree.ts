// Defines `FileTree`, through which folders, archives and git commits are read alike, and helpers for its paths.
import type { ByteSource } from "../io/byte-source.js";
import { InputError } from "../model/errors.js";

export type NodeKind = "file" | "folder" | "link";

/**
 * A read-only file tree. Paths are relative to its root, which is `""`, and have `/` between names on every
 * host. No method follows a link, in any part of a path: use `resolve` for that.
 */
export interface FileTree {
  kind(path: string): NodeKind | undefined;
  /** Returns the sorted names in a folder, or an empty list if the path is not a folder. */
  list(folder: string): readonly string[];
  readLink(path: string): string;
  size(path: string): number;
  /** Reads a whole file. Throws `InputError` if it has more than `MAX_READ_BYTES`. */
  read(path: string): Buffer;
  /** Reads the first bytes of a file, without reading the rest. */
  head(path: string, length: number): Buffer;
  /** Opens a file of any size, using bounded memory. The caller must close the result. */
  open(path: string): Promise<ByteSource>;
  /** Whether a file has any execute bit. A tree that records no modes lacks this method. */
  isExecutable?(path: string): boolean;
  /** Returns the names of a folder's pipes, sockets and devices, which `kind` and `list` leave out. */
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

/** Returns `path`, followed by each folder above it except the root. */
export function ancestry(path: string): string[] {
  const paths: string[] = [];
  for (let at = path; at !== ""; at = parentPath(at)) paths.push(at);
  return paths;
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(childPath(folder, ""));
}

/** Resolves links and `..` in a path. Returns undefined when the path is absent, loops or leaves the tree. */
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

/** Returns the kind of what is at `path` after links are followed. */
export function resolvedKind(tree: FileTree, path: string): NodeKind | undefined {
  const real = resolve(tree, path);
  return real === undefined ? undefined : tree.kind(real);
}

/** Reads the file that `path` resolves to. Returns undefined if that is not a file inside the tree. */
export function readIfPresent(tree: FileTree, path: string): Buffer | undefined {
  const real = resolve(tree, path);
  return real !== undefined && tree.kind(real) === "file" ? tree.read(real) : undefined;
}

/** Yields every file and link below a folder, depth first in name order. */
export function* walk(tree: FileTree, folder = ""): Generator<{ path: string; kind: "file" | "link" }> {
  const pending = [folder];
  for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
    const kind = tree.kind(path);
    if (kind === "folder")
      for (const name of tree.list(path).toReversed()) pending.push(childPath(path, name));
    else if (kind !== undefined) yield { path, kind };
  }
}

/** Returns the part of `tree` at `root` as a tree of its own. */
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
