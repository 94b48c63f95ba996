import type { Signature, SliceSignature } from "../../model/facts/signature.js";

/** A package or disk image has one signature, which is reported as a slice without an architecture. */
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
