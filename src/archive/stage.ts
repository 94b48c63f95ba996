// Tells an archive that is on its way to the signer from one that has come back, reading as little as it can.
import { readLoadCommands } from "../apple/macho/load-commands.js";
import { isMachO, readMachO } from "../apple/macho/macho.js";
import { embeddedComponents, signatureBudget, SLOT } from "../apple/signature/components.js";
import { withSource } from "../apple/support/digest.js";
import { Invalid } from "../apple/support/invalid-code.js";
import type { Entry, SigningList } from "../model/facts/archive.js";
import { DamagedArchiveError } from "../tree/archive/errors.js";
import { isZip, withInnerZip } from "../tree/archive/zip/zip.js";
import { bufferSource } from "../tree/memory.js";
import { parentPath } from "../tree/tree.js";
import type { ByteSource, FileTree } from "../tree/tree.js";

/** Holds the load commands of the first slice of nearly any file. */
const HEAD_BYTES = 64 * 1024;
/** The signature of a bundle that has no executable. It is empty when ad hoc. */
const DETACHED_CMS = /(^|\/)_CodeSignature\/CodeSignature$/;

/** Where each slice that can be signed keeps its signature. Undefined when the file is malformed or cut short. */
function signatureRanges(source: ByteSource) {
  try {
    return readMachO(source)?.slices.flatMap((slice) => {
      if (!slice.header || slice.header.type === "dsym" || slice.header.type === "object") return [];
      const range = readLoadCommands(source, slice, slice.header).signature;
      return [range && { offset: slice.offset + range.offset, size: range.size }];
    });
  } catch (error) {
    if (error instanceof Invalid) return undefined;
    throw error;
  }
}

function holdsCms(source: ByteSource, range: { offset: number; size: number } | undefined): boolean {
  try {
    return Boolean(
      range && embeddedComponents(source, range.offset, range.size, signatureBudget()).get(SLOT.cms)?.length,
    );
  } catch (error) {
    if (error instanceof Invalid) return false;
    throw error;
  }
}

/** Whether a slice that can be signed comes with a certificate, or one comes without. None is judged. */
async function someSlice(tree: FileTree, path: string, certified: boolean): Promise<boolean> {
  const head = tree.head(path, HEAD_BYTES);
  if (!isMachO(head)) return false;
  // The head shows the whole of a thin file's load commands, but only the first slice of a fat one.
  const early = signatureRanges(bufferSource(head));
  if (!certified && early?.includes(undefined)) return true;
  if (early?.every((range) => !range) && !readMachO(bufferSource(head))?.fat) return false;
  return withSource(tree, path, (source) =>
    (signatureRanges(source) ?? [undefined]).some((range) => holdsCms(source, range) === certified),
  );
}

type Test = (tree: FileTree, path: string) => Promise<boolean>;

const lacksCertificate: Test = (tree, path) => someSlice(tree, path, false);

const hasCertificate: Test = async (tree, path) =>
  DETACHED_CMS.test(path) ? tree.size(path) > 0 : someSlice(tree, path, true);

/** Whether a file at one of `paths`, which may lead into zips, passes a test. The smallest are tried first. */
async function someFile(tree: FileTree, paths: Iterable<string>, test: Test): Promise<boolean> {
  // By the file that is, or holds, each path.
  const below = new Map<string, string[]>();
  for (const path of paths) {
    let file = path;
    while (file !== "" && tree.kind(file) !== "file") file = parentPath(file);
    if (file === "") continue;
    const inside = below.get(file) ?? [];
    if (file !== path) inside.push(path.slice(file.length + 1));
    below.set(file, inside);
  }
  for (const [file, inside] of [...below].sort(([a], [b]) => tree.size(a) - tree.size(b))) {
    try {
      const passes = isZip(tree.head(file, 4))
        ? await withInnerZip(tree, file, (zip) => someFile(zip, inside, test))
        : await test(tree, file);
      if (passes) return true;
    } catch (error) {
      // `corrupt-entry` reports it.
      if (!(error instanceof DamagedArchiveError)) throw error;
    }
  }
  return false;
}

/** Whether a binary that is listed for signing has no certificate. */
export function awaitsSigner(tree: FileTree, lists: readonly SigningList[]): Promise<boolean> {
  const listed = new Set(lists.flatMap(({ entries }) => entries.map(({ text }) => text)));
  for (const { text } of lists.find(({ name }) => name === "unsigned_binaries.txt")?.entries ?? []) {
    listed.delete(text);
  }
  return someFile(tree, listed, lacksCertificate);
}

/** Whether any binary or bundle has a certificate. */
export function holdsCertificate(tree: FileTree, entries: ReadonlyMap<string, Entry>): Promise<boolean> {
  const paths: string[] = [];
  for (const { kind, path } of entries.values()) {
    if (kind === "binary" || DETACHED_CMS.test(path)) paths.push(path);
  }
  return someFile(tree, paths, hasCertificate);
}
