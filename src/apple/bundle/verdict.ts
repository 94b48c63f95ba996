// Turns the checked slices of a file into a verdict, and checks nested code against the seal that lists it.
import { worstStatus } from "../../model/facts/signature.js";
import type { Signature } from "../../model/facts/signature.js";
import { baseName } from "../../tree/tree.js";
import type { PlistDict } from "../plist/value.js";
import { SLOT } from "../signature/components.js";
import type { CheckedFile } from "../signature/embedded.js";
import { designatedFault, meetsRequirement } from "../signature/requirement.js";
import type { CheckedSlice } from "../signature/slice.js";

/** A verdict, with the data that a requirement can test. */
export interface CheckedCode {
  readonly signature: Signature;
  readonly slices: readonly CheckedSlice[];
  readonly info: PlistDict;
  /**
   * The other versions of a nested framework. Code that links to a framework names a version, so any version
   * could be loaded.
   */
  readonly versions: readonly CheckedCode[];
}

const NOT_MACH_O =
  "it is signed in extended attributes, which Git and most archivers drop and only codesign reads";

export const coversSlot = (slot: number) => (slice: CheckedSlice) =>
  slice.directories.some(({ specialHashes }) => specialHashes.has(slot));

/**
 * Builds the verdict on a file. A Mac checks nested code against the requirement in the enclosing seal, and
 * all other code against its own designated requirement.
 */
export function signatureOf(path: string, file: CheckedFile, isNested: boolean): Signature {
  const facts = file.slices.map((slice) => slice.facts);
  const unmet = isNested ? undefined : file.slices.map(designatedFault).find(Boolean);
  const faults = unmet && file.faults.length === 0 ? [unmet] : file.faults;
  return {
    path,
    kind: "binary",
    status: faults.length > 0 ? "invalid" : worstStatus(facts.map((slice) => slice.status)),
    slices: facts,
    faults,
    sealFaults: [],
    manifestFaults: [],
    uncovered: [],
    nested: [],
  };
}

/**
 * Returns a fault when a bundle's executable is signed without a seal. An unsigned slice gives no such fault,
 * because a Mac reports that bundle as unsigned before it looks for a seal.
 */
export function missingSealFault(slices: readonly CheckedSlice[]): string | undefined {
  const unbound = slices.filter(
    (slice) => slice.facts.status !== "invalid" && !coversSlot(SLOT.resources)(slice),
  );
  if (unbound.some(({ facts }) => facts.signer)) {
    return "only its executable is signed: the signature seals no resources";
  }
  return unbound.length > 0 && unbound.every(({ facts }) => facts.status === "adhoc")
    ? "only its executable is signed, ad hoc as by the linker, so a Mac calls the bundle damaged"
    : undefined;
}

/**
 * Returns why nested code breaks the enclosing seal, or undefined when the code meets the seal's requirement.
 */
export function whyRejected(code: CheckedCode, requirement: string): string | undefined {
  const { signature } = code;
  if (signature.status === "invalid") return "its own signature is invalid";
  if (signature.status === "unsigned") {
    return signature.kind === "binary" && !signature.slices[0]?.type
      ? NOT_MACH_O
      : "its signature was removed";
  }
  const meets = ({ slices, info }: CheckedCode) =>
    slices.every((slice) => meetsRequirement(requirement, slice, info));
  if (!meets(code))
    return `it was replaced or signed again, and does not meet the requirement ${requirement}`;
  const stale = code.versions.find((version) => !meets(version));
  return (
    stale &&
    `its other version ${baseName(stale.signature.path)} does not meet the requirement ${requirement}`
  );
}
