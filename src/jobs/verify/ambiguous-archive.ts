import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { codeBundleAt, SIGNATURE_FOLDER } from "../../apple/bundle/layout.js";
import { isMachO } from "../../apple/macho/macho.js";
import { collisionsIn } from "../../archive/safety.js";
import { InputError } from "../../model/errors.js";
import type { UnsafeEntry } from "../../model/facts/contents.js";
import { FORMAT_HEAD_BYTES, formatOf } from "../../tree/archive/formats.js";
import type { ArchiveTree } from "../../tree/archive/listing.js";
import { isZipTree } from "../../tree/archive/zip/zip.js";
import { folderTree, reading } from "../../tree/folder.js";
import type { Input } from "../../tree/input.js";
import { ancestry, childPath } from "../../tree/tree.js";

/** A bundle's executable is signed together with the bundle, so it can be verified only as that. */
export function asEnclosingBundle(input: Input): Input {
  const { hostPath } = input;
  if (input.kind !== "file" || hostPath === undefined) return input;
  const file = reading(hostPath, () => realpathSync(hostPath));
  // It lies in the bundle itself, or two folders down, in Contents/MacOS or Versions/A.
  for (const folder of [join(file, "../../.."), dirname(file)]) {
    const name = basename(folder);
    if (!/.\.[a-z]+$/i.test(name)) continue;
    const tree = folderTree(folder);
    const executable = codeBundleAt(tree, "", name)?.executable;
    if (executable !== undefined && join(folder, executable) === file) {
      return { ...input, kind: "folder", tree, name, hostPath: folder };
    }
  }
  return input;
}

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
