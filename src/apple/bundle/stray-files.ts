// Describes the fault and the remedy for a file that lies beside the sealed part of a bundle.
import type { SealFault } from "../../model/facts/signature.js";
import { baseName, childPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { isMachO } from "../macho/macho.js";
import { whyAdded } from "./change-causes.js";
import type { Bundle } from "./layout.js";

/**
 * These patterns match the names that Xcode or the code itself looks for in a bundle. Any other name is
 * treated as a leftover.
 */
const NEEDED_AT_TOP =
  /^(Headers|PrivateHeaders|Modules|Resources|Frameworks|Libraries|Helpers|PlugIns|XPCServices)$/;
const NEEDED_RESOURCE = /\.(bundle|car|lproj|metallib|momd|nib|plist|storyboardc|strings|xcprivacy)$/;

function remedyFor(tree: FileTree, { path: root, content }: Bundle, path: string): string {
  const name = baseName(path);
  const inside = content.slice(childPath(root, "").length);
  const copy = [name, `Resources/${name}`].find((it) => tree.kind(childPath(content, it)));
  if (whyAdded(path) || name === ".DS_Store") return "delete it";
  if (copy) return `delete it, as the bundle has ${inside}/${copy}`;
  const isCode = tree.kind(path) === "file" && isMachO(tree.head(path, 8));
  if (isCode || NEEDED_AT_TOP.test(name)) return `move it into ${inside}, and sign the bundle again`;
  return NEEDED_RESOURCE.test(name)
    ? `move it into ${inside}/Resources, and sign the bundle again`
    : "delete it, as the signature holds without it";
}

/**
 * Returns the fault for a stray file. `originalPath` is a missing sealed path with the same name, from which
 * the file must have been moved.
 */
export function strayFault(
  tree: FileTree,
  bundle: Bundle,
  path: string,
  originalPath: string | undefined,
): SealFault {
  return {
    path,
    change: "added",
    cause: whyAdded(path) ?? "it lies outside the part that is sealed",
    remedy:
      originalPath === undefined
        ? remedyFor(tree, bundle, path)
        : `move it back to ${originalPath.slice(childPath(bundle.path, "").length)}`,
  };
}
