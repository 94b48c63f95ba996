// The Finder's zips keep the extended attributes of `a/b` in the AppleDouble file `__MACOSX/a/._b`.
import type { UnpackingHazard } from "../../model/facts/signature.js";
import { APPLE_DOUBLE_HEAD_BYTES, forbiddenAttribute } from "../../tree/apple-double.js";
import { isZipTree } from "../../tree/archive/zip/zip.js";
import { baseName, childPath, parentPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";

/** What a strict Mac would reject on `path` once the zip's attributes are restored. Only a zip's are ever restored. */
export function attributeHazards(tree: FileTree, path: string): UnpackingHazard[] {
  if (!isZipTree(tree)) return [];
  const mirror = `__MACOSX/${childPath(parentPath(path), `._${baseName(path)}`)}`;
  const kind =
    tree.kind(mirror) === "file" ? forbiddenAttribute(tree.head(mirror, APPLE_DOUBLE_HEAD_BYTES)) : undefined;
  return kind ? [{ path, kind }] : [];
}
