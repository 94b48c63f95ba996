// Shows fixes as a unified diff.
import { join, relative, sep } from "node:path";
import { structuredPatch } from "diff";
import { repositoryOf } from "../git/repository.js";
import type { FileTree } from "../tree/tree.js";
import type { FileChange } from "./write.js";

export function changesOf(tree: FileTree, files: ReadonlyMap<string, Buffer>): FileChange[] {
  return Array.from(files, ([path, after]) => ({ path, before: tree.read(path), after }));
}

/** Returns a diff for `git apply`. Its paths are from the top of the repository or, without one, from the GN root. */
export function unifiedDiff(root: string, changes: readonly FileChange[]): string {
  const top = repositoryOf(root) ?? root;
  const lines = changes.flatMap(({ path, before, after }) => {
    const name = relative(top, join(root, path)).replaceAll(sep, "/");
    const { hunks } = structuredPatch(name, name, before.toString(), after.toString(), "", "", {
      context: 3,
    });
    return [
      `--- a/${name}`,
      `+++ b/${name}`,
      ...hunks.flatMap((it) => [
        `@@ -${it.oldStart},${it.oldLines} +${it.newStart},${it.newLines} @@`,
        ...it.lines,
      ]),
    ];
  });
  return lines.map((line) => `${line}\n`).join("");
}
