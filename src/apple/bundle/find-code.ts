import { DamagedArchiveError } from "../../tree/archive/errors.js";
import { FORMAT_HEAD_BYTES } from "../../tree/archive/formats.js";
import { baseName, childPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { noteIfPlain } from "../container/identify.js";
import { describeMachO, isMachO, readMachO } from "../macho/macho.js";
import type { Slice } from "../macho/macho.js";
import { isStaticLibrary } from "../signature/embedded.js";
import { withSource } from "../support/digest.js";
import { codeBundleAt } from "./layout.js";
import type { Bundle } from "./layout.js";

export type Found =
  | { readonly kind: "bundle"; readonly path: string; readonly bundle: Bundle }
  | { readonly kind: FileKind; readonly path: string };

/** `unsignable`: a dSYM, an object file or a static library, which have no room for a signature. */
type FileKind = "binary" | "unsignable" | "other";

/** The Finder's zips mirror every folder here, bundles included, to hold extended attributes. */
export function isFinderLitter(path: string): boolean {
  return `/${path}`.includes("/__MACOSX/");
}

async function kindOfFile(tree: FileTree, path: string): Promise<FileKind> {
  const head = tree.head(path, FORMAT_HEAD_BYTES);
  noteIfPlain(tree, path, head);
  if (isStaticLibrary(head)) return "unsignable";
  if (!isMachO(head)) return "other";
  // Opening a compressed file inflates all of it, and its first slice nearly always settles the matter.
  const type = describeMachO((length) => tree.head(path, length))?.type;
  if (type === "executable" || type === "dylib" || type === "bundle") return "binary";
  return withSource(tree, path, (source) => {
    // Every slice counts, so that one that needs no signature cannot hide another.
    const isUnsignable = ({ header, offset }: Slice) =>
      header
        ? ["dsym", "object"].includes(header.type)
        : offset < source.size && isStaticLibrary(source.read(offset, 8));
    const slices = readMachO(source)?.slices ?? [];
    return slices.length > 0 && slices.every(isUnsignable) ? "unsignable" : "binary";
  });
}

/** What is at `path`, if it is a bundle or a file. */
export async function identify(tree: FileTree, path: string): Promise<Found | undefined> {
  const node = tree.kind(path);
  const bundle =
    node === "folder" && !isFinderLitter(path) ? codeBundleAt(tree, path, baseName(path)) : undefined;
  if (bundle) return { kind: "bundle", path, bundle };
  const kind = node === "file" ? await kindOfFile(tree, path) : undefined;
  return kind && { kind, path };
}

/** The outermost bundles below a folder, and the files outside them, in name order. No link is followed. */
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
      // It may be code. Verifying it then fails for this file alone, and the search goes on.
      if (error instanceof DamagedArchiveError && tree.kind(path) === "file") return { kind: "binary", path };
      throw error;
    });
    if (found) yield found;
    else for (const child of childrenOf(path)) pending.push(child);
  }
}
