// Verifies a single signature: its code directories and everything that they cover.
import type { ByteSource } from "../../io/byte-source.js";
import type { Entitlements, Signer, SliceSignature } from "../../model/facts/signature.js";
import { ensure, InvalidCodeError, reasonOf } from "../support/invalid-code.js";
import { MAX_DIAGNOSED_BYTES } from "../support/limits.js";
import type { Chain } from "../trust/chain.js";
import { cdhashOf, isHashOf, parseCodeDirectory } from "./code-directory.js";
import type { CodeDirectory } from "./code-directory.js";
import { DIRECTORY_SLOTS, SIGNATURE_FILES, SLOT } from "./components.js";
import type { Components } from "./components.js";
import { entitlementsOf } from "./entitlements.js";
import { whyModified } from "./modified-file.js";
import { firstChangedPage } from "./pages.js";
import { statusOf, verifySigner } from "./signer.js";
import type { Directories, Trust } from "./signer.js";

/** The bytes that a signature must cover. */
export interface SignedBytes {
  /** The name of these bytes in fault messages. */
  readonly name: string;
  readonly source: ByteSource;
  readonly start: number;
  readonly length: number;
}

/** The verdict on a slice, with the data that is needed to check a bundle's seal and requirements. */
export interface CheckedSlice {
  readonly facts: SliceSignature;
  readonly directories: readonly CodeDirectory[];
  readonly chain?: Chain | undefined;
  /** The compiled requirements and the Info.plist. Each is set only when the signature covers it. */
  readonly requirements?: Buffer | undefined;
  readonly infoPlist?: Buffer | undefined;
}

/**
 * Returns a slice that has no readable signature. The slice is invalid when `fault` is given, and unsigned
 * otherwise.
 */
export function sliceWithoutSignature(fault?: string): CheckedSlice {
  const status = fault === undefined ? "unsigned" : "invalid";
  return { facts: { status, fault, hardenedRuntime: false, entitlements: {} }, directories: [] };
}

function directoriesOf(components: Components): Directories {
  const [primary, ...alternates] = DIRECTORY_SLOTS.flatMap((slot) => components.get(slot) ?? []).map(
    parseCodeDirectory,
  );
  ensure(primary && components.has(SLOT.codeDirectory), "the signature has no code directory");
  const kinds = new Set([primary, ...alternates].map(({ digestName, hashSize }) => digestName + hashSize));
  ensure(kinds.size === alternates.length + 1, "two code directories have the same hash type");
  return [primary, ...alternates];
}

function changedError(
  name: string,
  bytes: Buffer | undefined,
  matches: (bytes: Buffer) => boolean,
): InvalidCodeError {
  const cause = bytes && whyModified(name, bytes, matches);
  return new InvalidCodeError(`${name} is not the one that was signed${cause ? ` (${cause})` : ""}`);
}

function checkSpecialSlots({ specialHashes, digestName }: CodeDirectory, components: Components): void {
  for (const [slot, hash] of specialHashes) {
    const name = SIGNATURE_FILES.get(slot) ?? "Info.plist";
    const bytes = components.get(slot);
    const matches = (candidate: Buffer) => isHashOf(candidate, digestName, hash);
    ensure(bytes, `${name} was signed with the code, but is missing`);
    if (!matches(bytes)) throw changedError(name, bytes, matches);
  }
  for (const slot of [SLOT.entitlements, SLOT.derEntitlements]) {
    ensure(specialHashes.has(slot) || !components.has(slot), "it carries entitlements that are not signed");
  }
}

async function checkCode(
  directory: CodeDirectory,
  { name, source, start, length }: SignedBytes,
): Promise<void> {
  const { codeLimit, pageSize, pageHashes, digestName } = directory;
  const page = codeLimit === length ? await firstChangedPage(directory, source, start) : 0;
  if (page === undefined) return;
  if (pageSize >= codeLimit) {
    const bytes = length <= MAX_DIAGNOSED_BYTES ? source.read(start, length) : undefined;
    throw changedError(name, bytes, (candidate) => isHashOf(candidate, digestName, pageHashes));
  }
  ensure(codeLimit === length, `the signature covers ${codeLimit} bytes of ${name}, which has ${length}`);
  throw new InvalidCodeError(
    `${name} was changed after signing, in the page at offset 0x${page.toString(16)}`,
  );
}

/**
 * Verifies one signature. Verification stops at the first fault, and the result keeps what was verified
 * before it.
 */
export async function verifySlice(
  code: SignedBytes,
  components: Components,
  trust: Trust,
): Promise<CheckedSlice> {
  let directories: readonly CodeDirectory[] = [];
  let signed: { signer: Signer; chain: Chain } | undefined;
  let entitlements: Entitlements = {};
  let fault: string | undefined;
  try {
    const parsed = directoriesOf(components);
    directories = parsed;
    const cms = components.get(SLOT.cms);
    if (cms?.length) signed = await verifySigner(cms, parsed, trust);
    if (parsed.some(({ adhoc }) => adhoc)) signed = undefined;
    else ensure(signed, "the CMS signature is missing, and the code directory is not ad hoc");
    for (const directory of parsed) checkSpecialSlots(directory, components);
    entitlements = entitlementsOf(components);
    for (const directory of parsed) await checkCode(directory, code);
    const outOfDate = signed?.signer.outOfDate;
    if (signed && outOfDate && parsed.some(({ forcesExpiration }) => forcesExpiration)) {
      // This fault replaces the warning about an expired certificate, which says that a Mac accepts the code.
      signed.signer = { ...signed.signer, outOfDate: undefined };
      throw new InvalidCodeError(
        `it was signed to expire with its certificate, and "${outOfDate.name}" is not valid today`,
      );
    }
  } catch (error) {
    fault = reasonOf(error);
  }
  const strongest = directories.toSorted((a, b) => b.hashSize - a.hashSize)[0];
  const facts: SliceSignature = {
    status: fault !== undefined ? "invalid" : signed ? statusOf(signed.signer) : "adhoc",
    fault,
    identifier: strongest?.identifier,
    cdhash: strongest && cdhashOf(strongest),
    sha1Only: directories.every(({ digestName }) => digestName === "sha1"),
    hardenedRuntime: strongest?.hardenedRuntime ?? false,
    entitlements,
    signer: signed?.signer,
  };
  const ifSigned = (slot: number) => (strongest?.specialHashes.has(slot) ? components.get(slot) : undefined);
  return {
    facts,
    directories,
    chain: signed?.chain,
    requirements: ifSigned(SLOT.requirements),
    infoPlist: ifSigned(SLOT.infoPlist),
  };
}
