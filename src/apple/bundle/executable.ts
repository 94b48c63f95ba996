// Verifies a bundle's own signature, which is embedded in its executable or detached in the files of
// _CodeSignature.
import { baseName, childPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { readMachO } from "../macho/macho.js";
import { asText } from "../plist/value.js";
import { detachedComponents, DIRECTORY_SLOTS, SIGNATURE_FILES, SLOT } from "../signature/components.js";
import type { Components } from "../signature/components.js";
import { verifyMachO, withBundleParts } from "../signature/embedded.js";
import type { BundleParts, CheckedFile } from "../signature/embedded.js";
import type { Trust } from "../signature/signer.js";
import { sliceWithoutSignature, verifySlice } from "../signature/slice.js";
import type { CheckedSlice } from "../signature/slice.js";
import { reasonOf } from "../support/invalid-code.js";
import { withSource } from "../support/with-source.js";
import { SIGNATURE_FOLDER } from "./layout.js";
import type { Bundle } from "./layout.js";

export interface BundleSignature extends CheckedFile {
  /** The bytes of the seal, which is the CodeResources file. */
  readonly resources: Buffer | undefined;
  /** The paths of the signature's own files, relative to the sealed folder. */
  readonly files: readonly string[];
}

const UNSIGNED: CheckedFile = { slices: [sliceWithoutSignature()], faults: [] };

/** Verifies a file's embedded signatures. A file that is not Mach-O is reported as unsigned. */
export function verifyFile(
  tree: FileTree,
  path: string,
  trust: Trust,
  parts?: BundleParts,
): Promise<CheckedFile> {
  return withSource(tree, path, (source) => {
    const file = readMachO(source);
    return file ? verifyMachO(source, file, parts, trust) : UNSIGNED;
  });
}

/**
 * Returns the files of _CodeSignature that belong to the signature. A file that merely has a component's name
 * is covered by nothing, so it is left out. An empty CMS file is allowed, because an ad hoc signature has
 * one.
 */
function filesInUse(detached: Components, detachedSlice: CheckedSlice | undefined): string[] {
  const isUsed = (slot: number) =>
    slot === SLOT.resources ||
    (slot === SLOT.cms && (detachedSlice !== undefined || detached.get(slot)?.length === 0)) ||
    (detachedSlice !== undefined &&
      (DIRECTORY_SLOTS.includes(slot) ||
        detachedSlice.directories.every(({ specialHashes }) => specialHashes.has(slot))));
  return [...SIGNATURE_FILES].flatMap(([slot, name]) => (isUsed(slot) ? `${SIGNATURE_FOLDER}/${name}` : []));
}

export async function verifyBundleSignature(
  tree: FileTree,
  { content, executable, infoPath, info }: Bundle,
  trust: Trust,
): Promise<BundleSignature> {
  let detached: Components;
  try {
    detached = detachedComponents(tree, childPath(content, SIGNATURE_FOLDER));
  } catch (error) {
    return { slices: [sliceWithoutSignature(reasonOf(error))], faults: [], resources: undefined, files: [] };
  }
  const parts = {
    infoPlist: infoPath === undefined ? undefined : tree.read(infoPath),
    resources: detached.get(SLOT.resources),
  };
  // When a bundle has no executable, its Info.plist is signed instead.
  const signedPath = executable ?? infoPath;
  let checked = executable === undefined ? UNSIGNED : await verifyFile(tree, executable, trust, parts);
  const isEmbedded = checked.slices.some(({ directories }) => directories.length > 0);
  const isDetached = detached.has(SLOT.codeDirectory) || (executable === undefined && detached.size > 0);
  if (isDetached && !isEmbedded) {
    const slice =
      signedPath === undefined
        ? sliceWithoutSignature("Info.plist is missing")
        : await withSource(tree, signedPath, (source) => {
            const code = { name: baseName(signedPath), source, start: 0, length: source.size };
            return verifySlice(code, withBundleParts(detached, parts), trust);
          });
    const missingName =
      executable === undefined && slice.facts.fault && asText(info.get("CFBundleExecutable"));
    checked = {
      slices: [
        missingName
          ? sliceWithoutSignature(`its executable, ${missingName}, is missing or is not a plain file`)
          : slice,
      ],
      faults: [],
    };
  }
  const [detachedSlice] = isDetached && !isEmbedded ? checked.slices : [];
  return { ...checked, resources: parts.resources, files: filesInUse(detached, detachedSlice) };
}
