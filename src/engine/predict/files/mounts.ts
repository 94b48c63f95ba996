// Opens the prebuilt folders and files that the user supplies from outside the checkout.
import { posix } from "node:path";
import { InputError } from "../../../model/errors.js";
import type { Input } from "../../../tree/input.js";
import { mountTree } from "../../../tree/mount.js";
import { baseName } from "../../../tree/tree.js";
import type { FileTree } from "../../../tree/tree.js";

/** Maps a GN path to the file, archive or folder that is mounted there. */
export type Mounts = Readonly<Record<string, string>>;

export interface Mounted {
  readonly tree: FileTree;
  /** The mount points that nothing has read yet, spelled as the user gave them. */
  readonly unused: ReadonlySet<string>;
  /** Maps the path of each single-file mount to the location that the file came from. */
  readonly files: ReadonlyMap<string, string>;
  close(): void;
}

/** An archive that is mounted under such a name appears as a file. Under any other name it is unpacked. */
const ARCHIVE_NAME = /\.(zip|jar|aar|tar|tgz|gz|bz2|xz)$/i;

/** Returns a mount point as a path from the GN root. Throws `InputError` for a path that is not below the root. */
export function mountPoint(gnPath: string): string {
  const path = posix.normalize(gnPath.replace(/^\/\//, "")).replace(/\/$/, "");
  if (path === "." || /^(\/|\.\.(\/|$))/.test(path)) {
    throw new InputError(
      `cannot mount at ${gnPath}: give a path below the GN root, as //flutter/prebuilts/sdk`,
    );
  }
  return path;
}

/**
 * Mounts files over `under`. The mounts `given` as options win over the `configured` ones. The caller closes the
 * result.
 */
export async function openMounts(under: FileTree, configured: Mounts, given: Mounts = {}): Promise<Mounted> {
  const inputs: Input[] = [];
  const close = () => inputs.forEach((input) => input.close());
  const mounts = { ...configured, ...given };
  const unused = new Set(Object.keys(mounts));
  const files = new Map<string, string>();
  let tree = under;
  try {
    for (const [gnPath, source] of Object.entries(mounts)) {
      const at = mountPoint(gnPath);
      const name = baseName(at);
      const { openInput, singleFileTree } = await import("../../../tree/input.js");
      const input = await openInput(source, { userUrl: given[gnPath] });
      inputs.push(input);
      const onUse = () => unused.delete(gnPath);
      if (input.kind === "file" || (input.kind !== "folder" && ARCHIVE_NAME.test(name))) {
        files.set(at, input.location);
        tree = mountTree(tree, at, singleFileTree(name, input.source), name, onUse);
      } else tree = mountTree(tree, at, input.tree, wrappingFolder(input.tree, name), onUse);
    }
  } catch (error) {
    close();
    throw error;
  }
  return { tree, unused, files, close };
}

/**
 * Returns `name` when the tree's only folder has that name, and otherwise "". An SDK's zip wraps its files in such
 * a folder.
 */
function wrappingFolder(tree: FileTree, name: string): string {
  const names = tree.list("").filter((it) => it !== "__MACOSX" && tree.kind(it) === "folder");
  return names.length === 1 && names[0] === name ? name : "";
}
