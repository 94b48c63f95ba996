// Hides a script's unflushed writes from the commands and copies that read its open files.
import { unflushedFiles, type Unflushed } from "../../../../python/stdlib/system/write-buffer.js";
import { str } from "../../../../python/values/str.js";
import type { PlainNode } from "../../files/file-nodes.js";
import type { Effects } from "./effects.js";
import { fromPieces, toPieces } from "./text.js";

/** Python may flush by itself once this many characters are waiting. */
const SMALLEST_BUFFER = 4096;

/** Returns an open file as a reader would find it, or undefined when all of it has been flushed. */
function asOnDisk(file: PlainNode, { flushed, at }: Unflushed): PlainNode | undefined {
  const written = fromPieces(file.text ?? [], false);
  if (!file.text || (written.text === flushed.text && written.cause === flushed.cause)) return undefined;
  if (written.text.length - flushed.text.length < SMALLEST_BUFFER)
    return { ...file, text: toPieces(flushed), unflushed: at };
  return {
    ...file,
    text: [{ unknown: { reason: "the file is still open, and may be flushed only in part", at } }],
  };
}

/** Calls `read` while each open file holds only its flushed text, and then restores the files. */
export function withoutUnflushed<T>(effects: Effects, read: () => T): T {
  const hidden = unflushedFiles(effects.call.m).flatMap((open) => {
    const { node, path } = effects.find(open.path, true);
    const onDisk = node?.kind === "file" ? asOnDisk(node, open) : undefined;
    if (onDisk) effects.set(str(path), onDisk);
    return onDisk ? { path: str(path), node, onDisk } : [];
  });
  try {
    return read();
  } finally {
    for (const { path, node, onDisk } of hidden) {
      const now = effects.find(path, false).node;
      if (now?.kind !== "file" || node?.kind !== "file") continue;
      // A command may have appended its output to the open file.
      const appended = now.text?.slice(onDisk.text?.length) ?? [];
      effects.set(path, { ...node, text: node.text?.concat(appended) });
    }
  }
}
