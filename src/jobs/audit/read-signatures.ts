// Verifies the code of a signed archive, and gathers the facts for the signature rules.
import { verifyTree } from "../../apple/verify.js";
import type { SignerPin } from "../../model/config.js";
import type { Unopened } from "../../model/facts/container.js";
import type { CorruptEntry } from "../../model/facts/contents.js";
import type { SignatureFacts } from "../../model/facts/signature-facts.js";
import { lacksSigner } from "../../model/facts/signature.js";
import type { Signature } from "../../model/facts/signature.js";
import { DamagedArchiveError } from "../../tree/archive/errors.js";
import type { FileTree } from "../../tree/tree.js";
import { expectedSigners, fingerprintsOf } from "../shared/expected-signers.js";
import type { JobOptions } from "../shared/options.js";
import type { RealArchive } from "./read-archive.js";

export interface SignatureOptions extends JobOptions {
  /** The last component of the path of the zip or folder. */
  readonly fileName: string;
  /** The archive's names. A pin's path may start with any of them. */
  readonly names: readonly string[];
  readonly pins: readonly SignerPin[];
  /** Whether the whole archive is published without being signed. */
  readonly isExempt: boolean;
  /** The binaries that the signer leaves as they are. */
  readonly leftUnsigned: ReadonlySet<string>;
}

export interface ArchiveSignatures {
  readonly signatures: readonly Signature[];
  /** The code that the signature rules run on, each with its expected signers. */
  readonly code: readonly SignatureFacts[];
  /** The corrupt entries that were not already found when the archive was read. */
  readonly corrupt: readonly CorruptEntry[];
  /** One message for each piece of code that could not be verified. */
  readonly failures: readonly string[];
  readonly unopened: readonly Unopened[];
}

export async function readSignatures(
  tree: FileTree,
  archive: RealArchive,
  signing: SignatureOptions,
): Promise<ArchiveSignatures> {
  const { fileName, names, pins, isExempt, leftUnsigned, onProgress } = signing;
  const expectedFor = (path: string) => expectedSigners([path, ...names.map((it) => `${it}/${path}`)], pins);
  const { signatures, unreadable, unopened } = await verifyTree(tree, {
    name: fileName,
    bundledArchives: "outermost",
    fingerprintsFor: (path) => fingerprintsOf(expectedFor(path)),
    onCode: (path) => onProgress?.({ message: `verifying ${path} in ${archive.name}` }),
  });

  /** Leaves out code that has no signer and needs none, but keeps the code that is nested in it. */
  function codeToCheck(signature: Signature): Signature[] {
    const nested = signature.nested.flatMap(codeToCheck);
    const needsNone = isExempt || leftUnsigned.has(signature.executable ?? "");
    return needsNone && lacksSigner(signature)
      ? nested.map((it) => ({ ...it, role: signature.role }))
      : [{ ...signature, nested }];
  }

  const code = signatures.flatMap(codeToCheck).map((signature) => ({
    signature,
    archive: archive.name,
    builder: archive.builder,
    expectedSigners: expectedFor(signature.path),
    notarizable: !isExempt,
  }));
  const corrupt: CorruptEntry[] = [];
  const failures: string[] = [];
  const known = new Set(archive.corrupt.map(({ reason }) => reason));
  for (const { path, error } of unreadable) {
    if (!(error instanceof DamagedArchiveError)) failures.push(error.message);
    else if (!known.has(error.reason)) corrupt.push({ path, reason: error.reason });
  }
  return { signatures, code, corrupt, failures, unopened };
}
