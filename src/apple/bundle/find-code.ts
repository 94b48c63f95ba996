// Finds the bundles and binaries in a tree.
import { DamagedArchiveError } from "../../tree/archive/errors.js";
import { FORMAT_HEAD_BYTES } from "../../tree/archive/formats.js";
import { baseName, childPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { describeMachO, isMachO, isStaticLibrary, readMachO } from "../macho/macho.js";
import type { Slice } from "../macho/macho.js";
import { recordIfPlain } from "../support/plain-files.js";
import { withSource } from "../support/with-source.js";
import { codeBundleAt } from "./layout.js";
import type { Bundle } from "./layout.js";

export type Found =
  | { readonly kind: "bundle"; readonly path: string; readonly bundle: Bundle }
  | { readonly kind: FileKind; readonly path: string };

/**
 * An `unsignable` file is a dSYM, an object file or a static library. These formats have no room for a
 * signature.
 */
type FileKind = "binary" | "unsignable" | "other";

/**
 * Returns whether a path is under __MACOSX. A zip made by the Finder mirrors every folder there, including
 * bundles, to hold extended attributes.
 */
export function isFinderMetadata(path: string): boolean {
  return `/${path}`.includes("/__MACOSX/");
}

async function kindOfFile(tree: FileTree, path: string): Promise<FileKind> {
  const head = tree.head(path, FORMAT_HEAD_BYTES);
  recordIfPlain(tree, path, head);
  if (isStaticLibrary(head)) return "unsignable";
  if (!isMachO(head)) return "other";
  // The first slice nearly always decides the kind, which avoids opening a compressed file and inflating all
  // of it.
  const type = describeMachO((length) => tree.head(path, length))?.type;
  if (type === "executable" || type === "dylib" || type === "bundle") return "binary";
  return withSource(tree, path, (source) => {
    // Every slice is checked, so that an unsignable slice cannot hide a slice that needs a signature.
    const isUnsignable = ({ header, offset }: Slice) =>
      header
        ? ["dsym", "object"].includes(header.type)
        : offset < source.size && isStaticLibrary(source.read(offset, 8));
    const slices = readMachO(source)?.slices ?? [];
    return slices.length > 0 && slices.every(isUnsignable) ? "unsignable" : "binary";
  });
}

/** Classifies the bundle or file at `path`. Returns undefined for a link or an ordinary folder. */
export async function identify(tree: FileTree, path: string): Promise<Found | undefined> {
  const node = tree.kind(path);
  const bundle =
    node === "folder" && !isFinderMetadata(path) ? codeBundleAt(tree, path, baseName(path)) : undefined;
  if (bundle) return { kind: "bundle", path, bundle };
  const kind = node === "file" ? await kindOfFile(tree, path) : undefined;
  return kind && { kind, path };
}

/**
 * Yields the outermost bundles below a folder, and the files outside those bundles, in name order. Links are
 * not followed.
 */
export async function* findCode(
  tree: FileTree,
  folder: string,
  except: ReadonlySet<string | undefined> = new Set(),
): AsyncGenerator<Found> {
  const childrenOf = (path: string) =>
    tree
      .list(path)
      .map((name) => childPath(path, name))
      .reverse();
  const pending = childrenOf(folder);
  for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
    if (except.has(path)) continue;
    const found = await identify(tree, path).catch((error): Found => {
      // A damaged file may be code. It is treated as a binary, so that verifying it fails while the search
      // continues.
      if (error instanceof DamagedArchiveError && tree.kind(path) === "file") return { kind: "binary", path };
      throw error;
    });
    if (found) yield found;
    else for (const child of childrenOf(path)) pending.push(child);
  }
}
