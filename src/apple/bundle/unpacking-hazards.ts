// Finds extended attributes that break a signature once a zip is unpacked. A zip made by the Finder keeps the
// attributes of `a/b` in the AppleDouble file `__MACOSX/a/._b`.
import type { UnpackingHazard } from "../../model/facts/signature.js";
import { APPLE_DOUBLE_HEAD_BYTES, forbiddenAttribute } from "../../tree/apple-double.js";
import { isZipTree } from "../../tree/archive/zip/zip.js";
import { baseName, childPath, parentPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";

/**
 * Returns the attributes of `path` that strict verification would reject after unpacking. Attributes are
 * restored only from zips.
 */
export function attributeHazards(tree: FileTree, path: string): UnpackingHazard[] {
  if (!isZipTree(tree)) return [];
  const mirror = `__MACOSX/${childPath(parentPath(path), `._${baseName(path)}`)}`;
  const kind =
    tree.kind(mirror) === "file" ? forbiddenAttribute(tree.head(mirror, APPLE_DOUBLE_HEAD_BYTES)) : undefined;
  return kind ? [{ path, kind }] : [];
}
