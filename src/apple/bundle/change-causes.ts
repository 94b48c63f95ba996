// Explains why a bundle has an added, missing or replaced file. Packaging breaks far more signatures than
// tampering does.
import type { SealFault } from "../../model/facts/signature.js";
import { baseName, childPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";

export const LINK_DROPPED = "a link was dropped, as npm and some archivers do: ship a zip made with -y";

export function whyAdded(path: string): string | undefined {
  return baseName(path).startsWith("._")
    ? "an AppleDouble file: zip with ditto --norsrc, or tar with COPYFILE_DISABLE=1"
    : undefined;
}

export function whyMissing(path: string): string | undefined {
  if (/(^|\/)(Headers|PrivateHeaders)\//.test(path)) return "headers were removed after signing";
  if (/(^|\/)Modules\//.test(path)) return "module files were removed after signing";
  if (/\.(dSYM\/|bcsymbolmap$)/.test(path))
    return "debug symbols were removed after signing, perhaps by .gitignore";
  return undefined;
}

export function specialFileFaults(tree: FileTree, folder: string): SealFault[] {
  return (tree.specialFiles?.(folder) ?? []).map((name) => ({
    path: childPath(folder, name),
    change: "refused",
    cause: "it is a pipe, a socket or a device",
    remedy: "delete it",
  }));
}

/** Explains what happened to a link that should point to one of `targets`. */
export function whyNoLink(tree: FileTree, path: string, targets: readonly string[]): string {
  const kind = tree.kind(path);
  if (kind === "link") return `the link now leads to ${tree.readLink(path)}`;
  return kind === "file" && targets.includes(tree.head(path, 1024).toString())
    ? "sealed as a link, now a file that holds its target: set core.symlinks, or unpack with a tool that keeps links"
    : "sealed as a link, now a copy: zip with -y, and copy with cp -R or ditto";
}
