// Opens a path or URL that the user gave as a `FileTree`, whatever its format.
import { statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { sliceOf } from "../io/byte-source.js";
import type { ByteSource } from "../io/byte-source.js";
import type { DownloadOptions } from "../io/download.js";
import { openFile, reading } from "../io/file.js";
import { isUrl, withoutCredentials } from "../io/url.js";
import { InputError } from "../model/errors.js";
import {
  FORMAT_NAMES,
  formatByName,
  formatOfSource,
  isCompression,
  whyPlaceholder,
} from "./archive/formats.js";
import type { ArchiveTree } from "./archive/listing.js";
import { outermost } from "./archive/nesting.js";
import { openZip } from "./archive/zip/zip.js";
import type { ZipTree } from "./archive/zip/zip.js";
import { folderTree } from "./folder.js";
import { baseName, checkReadable } from "./tree.js";
import type { FileTree } from "./tree.js";

interface InputBase {
  /** The path or URL as it was given, without a URL's password and query. */
  readonly location: string;
  /** The last name in the path or URL. */
  readonly name: string;
  /** The absolute path on disk. It is undefined for a download. */
  readonly hostPath: string | undefined;
  close(): void;
}

/**
 * An opened input. `tree` holds the contents of the folder or archive. For a `file`, it holds only that file, as
 * `name`.
 */
export type Input = InputBase &
  (
    | { readonly kind: "folder"; readonly tree: FileTree }
    | { readonly kind: "zip"; readonly tree: ZipTree; readonly source: ByteSource }
    | { readonly kind: "tar"; readonly tree: ArchiveTree; readonly source: ByteSource }
    | { readonly kind: "file"; readonly tree: FileTree; readonly source: ByteSource }
  );

/** Whether the input's files lie in an archive, and so have no path on the host. */
export function isArchive(input: Input): boolean {
  return input.kind === "zip" || input.kind === "tar";
}

/** Opens a folder, a zip, a tar archive or any other file, from a path or an http(s) URL. The caller must close it. */
export async function openInput(given: string, options: DownloadOptions = {}): Promise<Input> {
  const location = withoutCredentials(given);
  if (isUrl(given)) {
    const { download } = await import("../io/download.js");
    const source = await download(given, options);
    const name = baseName(new URL(given).pathname) || "download";
    return openSource(source, { location, name, hostPath: undefined });
  }
  const stats = reading(location, () => statSync(given));
  const hostPath = resolve(given);
  const place = { location, name: basename(hostPath), hostPath };
  if (stats.isDirectory()) return { ...place, kind: "folder", tree: folderTree(given), close() {} };
  if (!stats.isFile()) throw new InputError(`cannot read ${given}: it is a pipe or device, not a file`);
  return openSource(openFile(given), place);
}

async function openSource(source: ByteSource, place: Omit<InputBase, "close">): Promise<Input> {
  const { name, location } = place;
  const archive = <Tree extends ArchiveTree>(tree: Tree) => {
    const close = () => {
      tree.dispose();
      source.close();
    };
    return { ...place, source, tree, close };
  };
  try {
    const format = formatOfSource(name, source);
    if (format === "tar" || isCompression(format)) {
      const { holdsTar, openSequential } = await import("./archive/sequential.js");
      if (await holdsTar(source, location)) {
        return { ...archive(await openSequential(source, outermost(location))), kind: "tar" };
      }
    }
    // A zip may begin with other data, so a file of unknown format with the suffix `.zip` is opened as a zip.
    if (format === "zip" || (/\.zip$/i.test(name) && !format)) {
      return { ...archive(await openZip(source, location)), kind: "zip" };
    }
    const named = !format || format === "other-image" ? formatByName(name) : undefined;
    const why = named && whyPlaceholder(FORMAT_NAMES[named], source);
    if (why) throw new InputError(`cannot read ${location}: ${why}`);
    return {
      ...place,
      source,
      kind: "file",
      tree: singleFileTree(name, source),
      close: () => source.close(),
    };
  } catch (error) {
    source.close();
    throw error;
  }
}

/** Returns a tree that holds only the file `name`. Closing a source that the tree opens leaves `source` open. */
export function singleFileTree(name: string, source: ByteSource): FileTree {
  function file(path: string): ByteSource {
    if (path !== name) throw new InputError(`cannot read ${path}: no such file`);
    return source;
  }
  return {
    kind: (path) => (path === "" ? "folder" : path === name ? "file" : undefined),
    list: (folder) => (folder === "" ? [name] : []),
    readLink(path) {
      throw new InputError(`cannot read ${path}: no such link`);
    },
    size: (path) => file(path).size,
    read(path) {
      checkReadable(path, source.size);
      return file(path).read(0, source.size);
    },
    head: (path, length) => file(path).read(0, length),
    open: async (path) => sliceOf(file(path), 0, source.size),
  };
}
