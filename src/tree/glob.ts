// Runs fast-glob over a `FileTree` instead of the disk.
import { posix } from "node:path";
import fastGlob from "fast-glob";
import { compareText } from "../model/text.js";
import { childPath } from "./tree.js";
import type { FileTree } from "./tree.js";

/** Returns the sorted paths, relative to `folder`, of the files that match `pattern`. Links are not followed. */
export function globTree(tree: FileTree, folder: string, pattern: string, ignore: string[] = []): string[] {
  const never = () => false;

  function readdirSync(hostPath: string) {
    // fast-glob resolves its `cwd` on the host, which adds a drive and backslashes on Windows.
    const below = posix
      .normalize(hostPath.replace(/^[a-z]:/i, "").replaceAll("\\", "/"))
      .replace(/^\/|\/$/g, "");
    const path = below === "" ? folder : childPath(folder, below);
    return tree.list(path).map((name) => {
      const kind = tree.kind(childPath(path, name));
      return {
        name,
        isFile: () => kind === "file",
        isDirectory: () => kind === "folder",
        isSymbolicLink: () => kind === "link",
        isBlockDevice: never,
        isCharacterDevice: never,
        isFIFO: never,
        isSocket: never,
      };
    });
  }

  const fs = { readdirSync } as unknown as fastGlob.FileSystemAdapter;
  return fastGlob.sync(pattern, { cwd: "/", ignore, followSymbolicLinks: false, fs }).sort(compareText);
}
