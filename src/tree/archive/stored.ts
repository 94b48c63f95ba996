// Builds the tree of an archive whose files lie uncompressed in one source, as in a tar, a cpio or an unpacked xar.
import type { ByteSource } from "../../io/byte-source.js";
import { pastLimit, ZIP_LIMITS } from "../../io/limits.js";
import { checkReadable } from "../tree.js";
import { listMembers } from "./listing.js";
import type { ArchiveTree, Member } from "./listing.js";
import { addUsage, nameMemoryBytes, recordNesting } from "./nesting.js";
import type { Nesting } from "./nesting.js";

export interface StoredMember extends Member {
  /** The target, if the member is a link. */
  readonly target?: string | undefined;
}

/** Counts an entry as soon as its header is read, so that a limit applies before its data is inflated. */
export function countMember({ name, target = "", size }: StoredMember, nesting: Nesting): void {
  if (Math.max(Buffer.byteLength(name), Buffer.byteLength(target)) > ZIP_LIMITS.nameBytes) {
    throw nameTooLong(nesting);
  }
  addUsage(nesting, "entries", 1);
  addUsage(nesting, "inflatedBytes", size);
  addUsage(nesting, "totalNameBytes", nameMemoryBytes(name) + 2 * target.length);
}

export function nameTooLong({ location }: Nesting): Error {
  return pastLimit(location, "a name or link target", ZIP_LIMITS.nameBytes, "bytes");
}

/** Returns the tree of `members`. `close` is called when the caller disposes of the tree. */
export function storedTree<M extends StoredMember>(
  members: readonly M[],
  nesting: Nesting,
  dataOf: (member: M) => ByteSource,
  close: () => void,
): ArchiveTree {
  const { listing, memberAt } = listMembers(members, nesting);
  const dataAt = (path: string) => dataOf(memberAt(path, "file"));
  const tree: ArchiveTree = {
    ...listing,
    dispose() {
      listing.dispose();
      close();
    },
    readLink: (path) => memberAt(path, "link").target ?? "",
    read(path) {
      const data = dataAt(path);
      checkReadable(`${nesting.location}/${path}`, data.size);
      return data.read(0, data.size);
    },
    head: (path, length) => dataAt(path).read(0, length),
    open: async (path) => dataAt(path),
  };
  recordNesting(tree, nesting);
  return tree;
}
