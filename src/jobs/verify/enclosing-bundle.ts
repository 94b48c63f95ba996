// Finds the bundle whose main executable was given as an input.
import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { codeBundleAt } from "../../apple/bundle/layout.js";
import { reading } from "../../io/file.js";
import { folderTree } from "../../tree/folder.js";
import type { Input } from "../../tree/input.js";

/**
 * Replaces a bundle's main executable with the bundle, since the two are signed together and can only be verified
 * together. Any other input is returned unchanged.
 */
export function asEnclosingBundle(input: Input): Input {
  const { hostPath } = input;
  if (input.kind !== "file" || hostPath === undefined) return input;
  const file = reading(hostPath, () => realpathSync(hostPath));
  // The executable lies directly in the bundle, or two folders down in Contents/MacOS or Versions/A.
  for (const folder of [join(file, "../../.."), dirname(file)]) {
    const name = basename(folder);
    if (!/.\.[a-z]+$/i.test(name)) continue;
    const tree = folderTree(folder);
    const executable = codeBundleAt(tree, "", name)?.executable;
    if (executable !== undefined && join(folder, executable) === file) {
      return { ...input, kind: "folder", tree, name, hostPath: folder };
    }
  }
  return input;
}
