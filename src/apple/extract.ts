import { closeSync, mkdirSync, openSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError, messageOf } from "../model/errors.js";
import { escapes } from "../tree/links.js";
import { chunksOf, subtree, walk } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import { withSource } from "./digest.js";

function create(hostPath: string, chunks: Iterable<Buffer>): void {
  const descriptor = openSync(hostPath, "wx");
  try {
    for (const chunk of chunks) writeFileSync(descriptor, chunk);
  } finally {
    closeSync(descriptor);
  }
}

/** Copies a file or folder of a tree to a new path. Links stay links, and none may lead out of what is copied. */
export async function extract(tree: FileTree, path: string, destination: string): Promise<void> {
  const copied = subtree(tree, path);
  const links: { target: string; hostPath: string }[] = [];
  try {
    for (const entry of walk(copied)) {
      const hostPath = join(destination, entry.path);
      mkdirSync(dirname(hostPath), { recursive: true });
      if (entry.kind === "file") await withSource(copied, entry.path, (it) => create(hostPath, chunksOf(it)));
      else if (escapes(copied, entry.path)) throw new Error(`the link ${entry.path} leads outside it`);
      else links.push({ target: copied.readLink(entry.path), hostPath });
    }
    // Links come last, so that nothing is written through one.
    for (const { target, hostPath } of links) symlinkSync(target, hostPath);
  } catch (error) {
    throw new InputError(`cannot unpack ${path || "the bundle"} for codesign: ${messageOf(error)}`);
  }
}
