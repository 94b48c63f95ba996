// Opens a container of any format, as far as that format is supported.
import type { Signature } from "../../model/facts/signature.js";
import { isCompression } from "../../tree/archive/formats.js";
import type { Format } from "../../tree/archive/formats.js";
import type { ArchiveTree } from "../../tree/archive/listing.js";
import { withInnerSource } from "../../tree/archive/nesting.js";
import { withInnerZip } from "../../tree/archive/zip/zip.js";
import type { FileTree } from "../../tree/tree.js";
import type { Trust } from "../signature/signer.js";
import { withSource } from "../support/with-source.js";
import { verifyDiskImage } from "./disk-image.js";

export interface Container {
  readonly tree: FileTree;
  /** The container's path in `tree`. */
  readonly file: string;
  /** The container's path in reports. */
  readonly path: string;
  readonly format: Format;
  readonly trust: Trust;
}

export interface Opened {
  /** The container's own signature. Only packages and disk images have one. */
  readonly signature?: Signature;
  readonly inside: Signature[];
  /** The reason why the container's files were not searched. */
  readonly unopened?: "unsupported" | "encrypted" | "image-files" | "invalid-package";
}

/** Verifies the code among a container's files. */
type SearchFiles = (files: FileTree) => Promise<Signature[]>;

async function searchAndClose(files: ArchiveTree, search: SearchFiles): Promise<Signature[]> {
  try {
    return await search(files);
  } finally {
    files.dispose();
  }
}

async function openPackage(
  { tree, file, path, trust }: Container,
  search: SearchFiles,
  onUnreadable: (error: unknown) => void,
): Promise<Opened> {
  const [{ verifyPackage }, { openXarTree }] = await Promise.all([
    import("./package.js"),
    import("./xar-tree.js"),
  ]);
  return withInnerSource(tree, file, async (source, nesting) => {
    const { signature, xar } = await verifyPackage(source, path, nesting, trust);
    if (!xar) return { signature, inside: [], unopened: "invalid-package" };
    try {
      return { signature, inside: await searchAndClose(await openXarTree(xar, nesting), search) };
    } catch (error) {
      onUnreadable(error);
      return { signature, inside: [] };
    }
  });
}

/**
 * Opens a container and searches its files. When a package's files cannot be read, `onUnreadable` receives
 * the error and the package keeps its own verdict.
 */
export async function openContainer(
  container: Container,
  search: SearchFiles,
  onUnreadable: (error: unknown) => void,
): Promise<Opened> {
  const { tree, file, path, format, trust } = container;
  if (format === "zip") return { inside: await withInnerZip(tree, file, search) };
  if (format === "package") return openPackage(container, search, onUnreadable);
  if (format === "disk-image") {
    const signature = await withSource(tree, file, (source) => verifyDiskImage(source, path, trust));
    return { signature, inside: [], unopened: "image-files" };
  }
  if (format === "tar" || format === "cpio" || isCompression(format)) {
    const { openSequential } = await import("../../tree/archive/sequential.js");
    return withInnerSource(tree, file, async (source, nesting) => ({
      inside: await searchAndClose(await openSequential(source, nesting), search),
    }));
  }
  return { inside: [], unopened: format === "encrypted-image" ? "encrypted" : "unsupported" };
}
