// Prebuilt folders that the user supplies from outside the checkout.
import { posix } from "node:path";
import type { Input } from "../io/input.js";
import { InputError } from "../model/errors.js";
import { mountTree } from "../tree/mount.js";
import { baseName } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";

export interface Mounted {
  readonly tree: FileTree;
  /** The GN paths, as given, that nothing has looked into. */
  readonly unused: ReadonlySet<string>;
  close(): void;
}

/** The path from the GN root. */
export function mountPoint(gnPath: string): string {
  const path = posix.normalize(gnPath.replace(/^\/\//, "")).replace(/\/$/, "");
  if (path === "." || /^(\/|\.\.(\/|$))/.test(path)) {
    throw new InputError(
      `cannot mount at ${gnPath}: give a folder below the GN root, as //flutter/prebuilts/sdk`,
    );
  }
  return path;
}

/** `mounts` maps a GN path to a zip or folder. The caller closes the result. */
export async function openMounts(
  under: FileTree,
  mounts: Readonly<Record<string, string>>,
): Promise<Mounted> {
  const inputs: Input[] = [];
  const close = () => inputs.forEach((input) => input.close());
  const unused = new Set(Object.keys(mounts));
  let tree = under;
  try {
    for (const [gnPath, source] of Object.entries(mounts)) {
      const at = mountPoint(gnPath);
      const { openInput } = await import("../io/input.js");
      const input = await openInput(source);
      inputs.push(input);
      if (input.kind === "file")
        throw new InputError(`cannot mount ${source}: it is neither a zip nor a folder`);
      tree = mountTree(tree, at, input.tree, wrappingFolder(input.tree, baseName(at)), () =>
        unused.delete(gnPath),
      );
    }
  } catch (error) {
    close();
    throw error;
  }
  return { tree, unused, close };
}

/** An SDK's zip holds the folder itself, not its contents. */
function wrappingFolder(tree: FileTree, name: string): string {
  const names = tree.list("").filter((it) => it !== "__MACOSX" && tree.kind(it) === "folder");
  return names.length === 1 && names[0] === name ? name : "";
}
