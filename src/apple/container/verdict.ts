// Builds the verdict on a package or disk image.
import type { Signature, SliceSignature } from "../../model/facts/signature.js";

/**
 * Wraps the single signature of a package or disk image, which is reported as a slice without an
 * architecture.
 */
export function containerSignature(
  path: string,
  kind: "package" | "disk-image",
  slice: SliceSignature,
): Signature {
  return {
    path,
    kind,
    status: slice.status,
    slices: [slice],
    faults: [],
    sealFaults: [],
    manifestFaults: [],
    uncovered: [],
    nested: [],
  };
}
