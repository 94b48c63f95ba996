// Reads the components of a signature by slot. They are blobs inside a Mach-O slice, or files in a bundle's
// _CodeSignature folder.
import type { ByteSource } from "../../io/byte-source.js";
import { childPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { bytesAt, ensure, parsing, uintAt } from "../support/invalid-code.js";
import { MAX_SIGNATURE_BLOBS, MAX_SIGNATURE_BYTES } from "../support/limits.js";

export type Components = ReadonlyMap<number, Buffer>;

export const SLOT = {
  codeDirectory: 0,
  infoPlist: 1,
  requirements: 2,
  resources: 3,
  entitlements: 5,
  derEntitlements: 7,
  firstAlternate: 0x1000,
  cms: 0x10000,
} as const;

export const DIRECTORY_SLOTS = [SLOT.codeDirectory, ...[0, 1, 2, 3, 4].map((n) => SLOT.firstAlternate + n)];

/**
 * The name of each slot's file in _CodeSignature. Apple really does name the alternate code directories
 * `CodeRequirements-N`.
 */
export const SIGNATURE_FILES: ReadonlyMap<number, string> = new Map([
  [SLOT.codeDirectory, "CodeDirectory"],
  [SLOT.requirements, "CodeRequirements"],
  [SLOT.resources, "CodeResources"],
  [4, "CodeTopDirectory"],
  [SLOT.entitlements, "CodeEntitlements"],
  [6, "CodeRepSpecific"],
  [SLOT.derEntitlements, "CodeEntitlementDER"],
  [8, "LaunchConstraintSelf"],
  [9, "LaunchConstraintParent"],
  [10, "LaunchConstraintResponsible"],
  [11, "LibraryConstraint"],
  ...DIRECTORY_SLOTS.slice(1).map((slot, n) => [slot, `CodeRequirements-${n + 1}`] as const),
  [SLOT.cms, "CodeSignature"],
]);

export const BLOB_HEADER_BYTES = 8;
const SUPER_BLOB_MAGIC = 0xfade0cc0;
const WRAPPER_MAGIC = 0xfade0b01;

/**
 * Is called with each size before those bytes are read, and throws once the total is past the limit. All
 * signatures of one file share a counter.
 */
export type SizeCounter = (bytes: number) => void;

export function signatureSizeCounter(): SizeCounter {
  let left = MAX_SIGNATURE_BYTES;
  return (bytes) =>
    ensure((left -= bytes) >= 0, `it has more than ${MAX_SIGNATURE_BYTES} bytes of signatures`);
}

/**
 * Reads the super blob at `offset`. `room` is the space that the load command reserves, which may be larger
 * than the blob.
 */
export function embeddedComponents(
  source: ByteSource,
  offset: number,
  room: number,
  countBytes: SizeCounter,
): Components {
  return parsing("the signature", () => {
    const header = source.read(offset, 12);
    const length = uintAt(header, 4);
    const count = uintAt(header, 8);
    ensure(uintAt(header, 0) === SUPER_BLOB_MAGIC && length <= room, "its header is damaged");
    countBytes(length);
    ensure(count <= MAX_SIGNATURE_BLOBS, `it has more than ${MAX_SIGNATURE_BLOBS} parts`);
    const bytes = source.read(offset, length);
    const components = new Map<number, Buffer>();
    for (let row = 0; row < count; row++) {
      const slot = uintAt(bytes, 12 + row * 8);
      const start = uintAt(bytes, 16 + row * 8);
      if (start === 0) continue;
      ensure(!components.has(slot), "it has the same part twice");
      const blob = bytesAt(bytes, start, uintAt(bytes, start + 4));
      ensure(slot !== SLOT.cms || uintAt(blob, 0) === WRAPPER_MAGIC, "the header of its CMS is damaged");
      components.set(slot, slot === SLOT.cms ? blob.subarray(BLOB_HEADER_BYTES) : blob);
    }
    return components;
  });
}

export function detachedComponents(tree: FileTree, folder: string): Components {
  const components = new Map<number, Buffer>();
  const countBytes = signatureSizeCounter();
  for (const [slot, name] of SIGNATURE_FILES) {
    const path = childPath(folder, name);
    if (tree.kind(path) !== "file") continue;
    parsing("the signature", () => countBytes(tree.size(path)));
    components.set(slot, tree.read(path));
  }
  return components;
}
