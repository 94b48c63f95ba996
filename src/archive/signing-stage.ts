// Decides whether an archive has been through the signer yet, while reading as little of it as possible.
import { readLoadCommands } from "../apple/macho/load-commands.js";
import { isMachO, readMachO } from "../apple/macho/macho.js";
import { embeddedComponents, signatureSizeCounter, SLOT } from "../apple/signature/components.js";
import { InvalidCodeError } from "../apple/support/invalid-code.js";
import { withSource } from "../apple/support/with-source.js";
import { bufferSource } from "../io/byte-source.js";
import type { ByteSource } from "../io/byte-source.js";
import type { Entry, SigningList } from "../model/facts/archive.js";
import { DamagedArchiveError } from "../tree/archive/errors.js";
import { isZip, withInnerZip } from "../tree/archive/zip/zip.js";
import { parentPath } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";

/** This many bytes hold the load commands of the first slice of nearly any file. */
const HEAD_BYTES = 64 * 1024;
/**
 * Matches the CMS file of a bundle that has no executable. The file is empty when the signature is ad hoc.
 */
const DETACHED_CMS = /(^|\/)_CodeSignature\/CodeSignature$/;

/**
 * Returns the signature's range for each slice that can be signed, or undefined when the file is malformed or
 * truncated.
 */
function signatureRanges(source: ByteSource) {
  try {
    return readMachO(source)?.slices.flatMap((slice) => {
      if (!slice.header || slice.header.type === "dsym" || slice.header.type === "object") return [];
      const range = readLoadCommands(source, slice, slice.header).signature;
      return [range && { offset: slice.offset + range.offset, size: range.size }];
    });
  } catch (error) {
    if (error instanceof InvalidCodeError) return undefined;
    throw error;
  }
}

function holdsCms(source: ByteSource, range: { offset: number; size: number } | undefined): boolean {
  try {
    return Boolean(
      range &&
      embeddedComponents(source, range.offset, range.size, signatureSizeCounter()).get(SLOT.cms)?.length,
    );
  } catch (error) {
    if (error instanceof InvalidCodeError) return false;
    throw error;
  }
}

/**
 * Returns whether any signable slice has a certificate or, when `certified` is false, lacks one. The
 * certificate is not verified.
 */
async function someSlice(tree: FileTree, path: string, certified: boolean): Promise<boolean> {
  const head = tree.head(path, HEAD_BYTES);
  if (!isMachO(head)) return false;
  // The head holds all load commands of a thin file, but only those of the first slice of a fat file.
  const rangesInHead = signatureRanges(bufferSource(head));
  if (!certified && rangesInHead?.includes(undefined)) return true;
  if (rangesInHead?.every((range) => !range) && !readMachO(bufferSource(head))?.fat) return false;
  return withSource(tree, path, (source) =>
    (signatureRanges(source) ?? [undefined]).some((range) => holdsCms(source, range) === certified),
  );
}

type Test = (tree: FileTree, path: string) => Promise<boolean>;

const lacksCertificate: Test = (tree, path) => someSlice(tree, path, false);

const hasCertificate: Test = async (tree, path) =>
  DETACHED_CMS.test(path) ? tree.size(path) > 0 : someSlice(tree, path, true);

/**
 * Returns whether a file at any of `paths` passes a test. A path may lead into a zip, and the smallest files
 * are tried first.
 */
async function someFile(tree: FileTree, paths: Iterable<string>, test: Test): Promise<boolean> {
  // The paths are grouped by the file in this tree that is the path or contains it.
  const pathsByFile = new Map<string, string[]>();
  for (const path of paths) {
    let file = path;
    while (file !== "" && tree.kind(file) !== "file") file = parentPath(file);
    if (file === "") continue;
    const inside = pathsByFile.get(file) ?? [];
    if (file !== path) inside.push(path.slice(file.length + 1));
    pathsByFile.set(file, inside);
  }
  for (const [file, inside] of [...pathsByFile].sort(([a], [b]) => tree.size(a) - tree.size(b))) {
    try {
      const passes = isZip(tree.head(file, 4))
        ? await withInnerZip(tree, file, (zip) => someFile(zip, inside, test))
        : await test(tree, file);
      if (passes) return true;
    } catch (error) {
      // The `corrupt-entry` rule reports a damaged file.
      if (!(error instanceof DamagedArchiveError)) throw error;
    }
  }
  return false;
}

/** Returns whether any binary that is listed for signing has no certificate. */
export function awaitsSigner(tree: FileTree, lists: readonly SigningList[]): Promise<boolean> {
  const listed = new Set(lists.flatMap(({ entries }) => entries.map(({ text }) => text)));
  for (const { text } of lists.find(({ name }) => name === "unsigned_binaries.txt")?.entries ?? []) {
    listed.delete(text);
  }
  return someFile(tree, listed, lacksCertificate);
}

/** Returns whether any binary or bundle has a certificate. */
export function holdsCertificate(tree: FileTree, entries: ReadonlyMap<string, Entry>): Promise<boolean> {
  const paths: string[] = [];
  for (const { kind, path } of entries.values()) {
    if (kind === "binary" || DETACHED_CMS.test(path)) paths.push(path);
  }
  return someFile(tree, paths, hasCertificate);
}
