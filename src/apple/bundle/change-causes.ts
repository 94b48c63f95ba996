// Explains why a bundle's file or link differs from the seal. Packaging breaks far more signatures than
// tampering does.
import type { SealFault } from "../../model/facts/signature.js";
import { baseName, childPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { MAX_DIAGNOSED_BYTES } from "../support/limits.js";

export const LINK_DROPPED = "a link was dropped, as npm and some archivers do: ship a zip made with -y";

const LINE_ENDINGS = "matches once line endings are restored: mark the bundle -text in .gitattributes";
const LAST_NEWLINE = "matches once its last newline is restored: keep editors and formatters away from it";

/**
 * Each edit undoes a common accidental change. The text is read as Latin-1, so that every byte is preserved.
 */
const REPAIRS: readonly (readonly [repair: (text: string) => string, cause: string])[] = [
  [(text) => text.replace(/\r(\n|$)/g, "$1"), LINE_ENDINGS],
  [(text) => text.replace(/\r?\n/g, "\r\n"), LINE_ENDINGS],
  [(text) => `${text}\n`, LAST_NEWLINE],
  [(text) => text.replace(/\n$/, ""), LAST_NEWLINE],
  [(text) => text.replace(/^\xef\xbb\xbf/, ""), "matches once its byte-order mark is removed"],
];

export function whyModified(
  name: string,
  bytes: Buffer,
  matches: (bytes: Buffer) => boolean,
): string | undefined {
  if (bytes.length > MAX_DIAGNOSED_BYTES) return undefined;
  const text = bytes.toString("latin1");
  if (text.startsWith("version https://git-lfs.")) return "now a Git LFS pointer: run git lfs pull";
  const repaired = REPAIRS.find(([repair]) => matches(Buffer.from(repair(text), "latin1")));
  if (repaired) return repaired[1];
  return /\.(plist|xcprivacy)$/.test(name) ? "the plist was edited or rewritten after signing" : undefined;
}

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
