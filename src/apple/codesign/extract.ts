// Copies code from a tree to the disk, so that codesign can read it.
import { closeSync, mkdirSync, openSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chunksOf } from "../../io/byte-source.js";
import { InputError, messageOf } from "../../model/errors.js";
import { escapes } from "../../tree/links.js";
import { childPath, subtree } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { withSource } from "../support/with-source.js";

function create(hostPath: string, mode: number, chunks: Iterable<Buffer>): void {
  const descriptor = openSync(hostPath, "wx", mode);
  try {
    for (const chunk of chunks) writeFileSync(descriptor, chunk);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Copies a file or folder of a tree to a new path. Links, execute bits and empty folders are preserved,
 * because each can change codesign's verdict. A link that leads out of the copy is an error.
 */
export async function extract(tree: FileTree, path: string, destination: string): Promise<void> {
  const copied = subtree(tree, path);
  const links: string[] = [];
  const pending = [""];
  try {
    for (let at = pending.pop(); at !== undefined; at = pending.pop()) {
      const kind = copied.kind(at);
      if (kind === "link") {
        if (escapes(copied, at)) throw new Error(`the link ${at} leads outside it`);
        links.push(at);
      } else if (kind === "file") {
        const mode = copied.isExecutable?.(at) ? 0o755 : 0o644;
        await withSource(copied, at, (source) => create(join(destination, at), mode, chunksOf(source)));
      } else {
        const [special] = copied.specialFiles?.(at) ?? [];
        if (special) throw new Error(`${childPath(at, special)} is a pipe, a socket or a device`);
        mkdirSync(join(destination, at));
        for (const name of copied.list(at)) pending.push(childPath(at, name));
      }
    }
    // Links are created last, so that no file is written through a link.
    for (const link of links) symlinkSync(copied.readLink(link), join(destination, link));
  } catch (error) {
    throw new InputError(`cannot unpack ${path || "the bundle"} for codesign: ${messageOf(error)}`);
  }
}
