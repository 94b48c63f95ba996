// Handles the AppleDouble entries `._name`, in which a Mac's tar and pkgbuild store the extended attributes of
// `name`.
import type { ByteSource } from "../../io/byte-source.js";
import { APPLE_DOUBLE_HEAD_BYTES, forbiddenAttribute, isAppleDouble } from "../apple-double.js";
import { baseName, childPath, parentPath } from "../tree.js";
import { pathOf } from "./listing.js";
import type { Member } from "./listing.js";

/**
 * Leaves out the AppleDouble entries. A Mac turns such an entry back into attributes, so it unpacks no file of that
 * name and no seal is broken. An entry with a file's Finder information or resource fork is kept, because a Mac
 * rejects code that has such a file.
 */
export function withoutMergedAttributes<M extends Member>(
  members: readonly M[],
  dataOf: (member: M) => ByteSource,
): readonly M[] {
  const isCandidate = ({ kind, name }: M) => kind === "file" && baseName(name).startsWith("._");
  if (!members.some(isCandidate)) return members;
  const kinds = new Map(members.map(({ name, kind }) => [pathOf(name), kind]));
  return members.filter((member) => {
    if (!isCandidate(member)) return true;
    const owner = pathOf(childPath(parentPath(member.name), baseName(member.name).slice(2)));
    const head = dataOf(member).read(0, APPLE_DOUBLE_HEAD_BYTES);
    if (!kinds.has(owner) || !isAppleDouble(head)) return true;
    return kinds.get(owner) === "file" && forbiddenAttribute(head) !== undefined;
  });
}
