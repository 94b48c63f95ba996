// Refuses an archive that may unpack to other files than the ones that were read from it.
import { SIGNATURE_FOLDER } from "../../apple/bundle/layout.js";
import { isMachO } from "../../apple/macho/macho.js";
import { collisionsIn } from "../../archive/collisions.js";
import { InputError } from "../../model/errors.js";
import type { UnsafeEntry } from "../../model/facts/contents.js";
import { FORMAT_HEAD_BYTES, formatOf } from "../../tree/archive/formats.js";
import type { ArchiveTree } from "../../tree/archive/listing.js";
import { isZipTree } from "../../tree/archive/zip/zip.js";
import { ancestry, childPath } from "../../tree/tree.js";

/**
 * Yields the pairs of names that are the same on a Mac. Two plain files in a tar archive are allowed, because
 * toolchains ship Linux headers that differ only in case, and the result does not depend on which is unpacked.
 */
function* harmfulCollisions(archive: ArchiveTree): Generator<UnsafeEntry> {
  function isPlain(path: string): boolean {
    if (archive.kind(path) !== "file") return false;
    const head = archive.head(path, FORMAT_HEAD_BYTES);
    const isSealed = ["", ...ancestry(path)].some((folder) =>
      archive.kind(childPath(folder, SIGNATURE_FOLDER)),
    );
    return !isSealed && !isMachO(head) && !formatOf(path, head);
  }
  for (const collision of collisionsIn(archive, "")) {
    if (isZipTree(archive) || !isPlain(collision.path) || !isPlain(collision.other)) yield collision;
  }
}

/** Throws `InputError` for an ambiguous archive, because the result would not apply to the unpacked files. */
export function refuseAmbiguous(archive: ArchiveTree, path: string): void {
  const [rejected] = archive.rejected;
  // Java's archives are never unpacked on a Mac, and may have classes named `a` and `A`.
  const [collision] = /\.(jar|aar|apk)$/.test(path) ? [] : harmfulCollisions(archive);
  const entry = rejected?.name ?? collision?.path;
  if (entry === undefined) return;
  const fault =
    !rejected || rejected.why === "duplicate"
      ? "has the same name as another on a Mac"
      : "has an unsafe name";
  throw new InputError(`cannot verify ${path}: its entry ${entry} ${fault}, so it may unpack to other files`);
}
