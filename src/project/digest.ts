// Computes the digest that pins unsigned and ad hoc code. Users' configurations store this digest, so its
// definition must never change.
import { createHash } from "node:crypto";
import { isMachO } from "../apple/macho/macho.js";
import { digestFile } from "../apple/support/digest.js";
import { baseName, subtree, walk } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";

/**
 * Returns a file's SHA-256 or, for a bundle, the SHA-256 of a list of its files and links. Modes, empty
 * folders, the Unicode form of names and the Finder's .DS_Store files are left out, because they differ
 * between checkouts.
 */
export async function contentDigest(outer: FileTree, root: string): Promise<string> {
  if (outer.kind(root) === "file") return (await digestFile("sha256", outer, root)).toString("hex");
  const tree = subtree(outer, root);
  const records: Buffer[] = [];
  for (const { path, kind } of walk(tree)) {
    if (kind === "file" && baseName(path) === ".DS_Store" && !isMachO(tree.head(path, 8))) continue;
    const content = kind === "link" ? tree.readLink(path) : await contentDigest(tree, path);
    records.push(Buffer.from(`${path}\0${kind}\0${content}\0`.normalize()));
  }
  const hash = createHash("sha256");
  for (const record of records.sort((a, b) => a.compare(b))) hash.update(record);
  return hash.digest("hex");
}
