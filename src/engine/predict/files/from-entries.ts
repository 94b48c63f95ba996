// Turns the entries of a real zip into predicted files.
import type { Entry } from "../../../model/facts/archive.js";
import { childPath } from "../../../tree/tree.js";
import type { FileNode, FolderNode } from "./file-nodes.js";
import { assemble } from "./folders.js";

/** Returns the entries as a folder. `source` is the zip's path from the GN root. */
export function entriesAsFolder(entries: readonly Entry[], source: string): FolderNode {
  const zips = entries.filter(({ kind }) => kind === "zip").map(({ path }) => `${path}/`);
  const outermost = entries.filter(({ path }) => !zips.some((zip) => path.startsWith(zip)));
  return assemble(
    outermost.map((entry): [string, FileNode] => {
      const place = { source: childPath(source, entry.path) };
      if (entry.kind !== "zip") return [entry.path, { ...(entry as FileNode), ...place }];
      const inner = entries
        .filter(({ path }) => path.startsWith(`${entry.path}/`))
        .map((it) => ({ ...it, path: it.path.slice(entry.path.length + 1) }));
      return [entry.path, { kind: "zip", root: entriesAsFolder(inner, place.source), ...place }];
    }),
  );
}
