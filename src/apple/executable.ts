// A bundle's own signature: inside its executable, or else detached, in the files of _CodeSignature.
import { baseName, childPath } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import { verifyMachO, withBundleParts } from "./binary.js";
import type { BundleParts, CheckedFile } from "./binary.js";
import { SIGNATURE_FOLDER } from "./bundle.js";
import type { Bundle } from "./bundle.js";
import { detachedComponents, SLOT } from "./components.js";
import { withSource } from "./digest.js";
import { readMachO } from "./macho.js";
import { asText } from "./plist-value.js";
import type { Trust } from "./signer.js";
import { bareSlice, verifySlice } from "./slice.js";

const UNSIGNED: CheckedFile = { slices: [bareSlice()], faults: [] };

/** A file that is not Mach-O has no signature of its own. */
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

export async function verifyBundleSignature(
  tree: FileTree,
  { content, executable, infoPath, info }: Bundle,
  trust: Trust,
): Promise<CheckedFile & BundleParts> {
  const detached = detachedComponents(tree, childPath(content, SIGNATURE_FOLDER));
  const parts = {
    infoPlist: infoPath === undefined ? undefined : tree.read(infoPath),
    resources: detached.get(SLOT.resources),
  };
  // A bundle with no executable has its Info.plist signed in that place.
  const signedPath = executable ?? infoPath;
  let checked = executable === undefined ? UNSIGNED : await verifyFile(tree, executable, trust, parts);
  const isEmbedded = checked.slices.some(({ directories }) => directories.length > 0);
  const isDetached = detached.has(SLOT.codeDirectory) || (executable === undefined && detached.size > 0);
  if (isDetached && !isEmbedded) {
    const slice =
      signedPath === undefined
        ? bareSlice("Info.plist is missing")
        : await withSource(tree, signedPath, (source) => {
            const code = { name: baseName(signedPath), source, start: 0, length: source.size };
            return verifySlice(code, withBundleParts(detached, parts), trust);
          });
    const wanted = executable === undefined && slice.facts.fault && asText(info.get("CFBundleExecutable"));
    checked = {
      slices: [wanted ? bareSlice(`its executable, ${wanted}, is missing or is not a plain file`) : slice],
      faults: [],
    };
  }
  return { ...checked, ...parts };
}
