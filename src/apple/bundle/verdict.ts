// From the checked slices of a file to the verdict on it, and on code that a seal holds by its signature.
import { worstStatus } from "../../model/facts/signature.js";
import type { Signature } from "../../model/facts/signature.js";
import { baseName } from "../../tree/tree.js";
import type { PlistDict } from "../plist/value.js";
import { SLOT } from "../signature/components.js";
import type { CheckedFile } from "../signature/embedded.js";
import { designatedFault, meetsRequirement } from "../signature/requirement.js";
import type { CheckedSlice } from "../signature/slice.js";

/** A verdict, with what a requirement can ask about. */
export interface Checked {
  readonly signature: Signature;
  readonly slices: readonly CheckedSlice[];
  readonly info: PlistDict;
  /** A nested framework's other versions. What links to it names a version, so each could be the one that runs. */
  readonly versions: readonly Checked[];
}

const NOT_MACH_O =
  "it is signed in extended attributes, which Git and most archivers drop and only codesign reads";

export const binds = (slot: number) => (slice: CheckedSlice) =>
  slice.directories.some(({ specialHashes }) => specialHashes.has(slot));

/** A Mac holds nested code to the requirement in the seal around it, and all other code to its own. */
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

/** Why a bundle's signature is incomplete. A Mac calls a bundle with an unsigned slice unsigned before it looks. */
export function missingSealFault(slices: readonly CheckedSlice[]): string | undefined {
  const unbound = slices.filter((slice) => slice.facts.status !== "invalid" && !binds(SLOT.resources)(slice));
  if (unbound.some(({ facts }) => facts.signer)) {
    return "only its executable is signed: the signature seals no resources";
  }
  return unbound.length > 0 && unbound.every(({ facts }) => facts.status === "adhoc")
    ? "only its executable is signed, ad hoc as by the linker, so a Mac calls the bundle damaged"
    : undefined;
}

/** Why nested code breaks the seal around it. */
export function whyRejected(code: Checked, requirement: string): string | undefined {
  const { signature } = code;
  if (signature.status === "invalid") return "its own signature is invalid";
  if (signature.status === "unsigned") {
    return signature.kind === "binary" && !signature.slices[0]?.type
      ? NOT_MACH_O
      : "its signature was removed";
  }
  const meets = ({ slices, info }: Checked) =>
    slices.every((slice) => meetsRequirement(requirement, slice, info));
  if (!meets(code))
    return `it was replaced or signed again, and does not meet the requirement ${requirement}`;
  const stale = code.versions.find((version) => !meets(version));
  return (
    stale &&
    `its other version ${baseName(stale.signature.path)} does not meet the requirement ${requirement}`
  );
}
