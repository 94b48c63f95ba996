// Opens a file of a tree for the duration of a callback.
import type { ByteSource } from "../../io/byte-source.js";
import type { FileTree } from "../../tree/tree.js";

export async function withSource<T>(
  tree: FileTree,
  path: string,
  use: (source: ByteSource) => T | Promise<T>,
): Promise<T> {
  const source = await tree.open(path);
  try {
    return await use(source);
  } finally {
    source.close();
  }
}
