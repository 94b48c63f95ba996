import { SIGNATURE_FOLDER } from "../../apple/bundle/layout.js";
import { isMachO } from "../../apple/macho/macho.js";
import { collisionsIn } from "../../archive/safety.js";
import { InputError } from "../../model/errors.js";
import type { UnsafeEntry } from "../../model/facts/contents.js";
import { FORMAT_HEAD_BYTES, formatOf } from "../../tree/archive/formats.js";
import type { ArchiveTree } from "../../tree/archive/listing.js";
import { isZipTree } from "../../tree/archive/zip/zip.js";
import { ancestry, childPath } from "../../tree/tree.js";

/** Toolchains ship Linux headers whose names differ only in case. Which of two such files wins changes no verdict. */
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

/** No verdict holds for an archive that unpacks to other files than were read from it. */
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
