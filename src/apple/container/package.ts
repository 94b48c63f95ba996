// Verifies a flat package itself. The signature covers the checksum of the table of contents, and the table
// holds the checksum of each file.
import { bufferSource } from "../../io/byte-source.js";
import type { ByteSource } from "../../io/byte-source.js";
import type { ContainerFields } from "../../model/facts/container.js";
import type { Signature, Signer, SliceSignature } from "../../model/facts/signature.js";
import type { Nesting } from "../../tree/archive/nesting.js";
import { TICKET_MAGIC } from "../bundle/layout.js";
import { statusOf } from "../signature/signer.js";
import type { Trust } from "../signature/signer.js";
import { sliceWithoutSignature } from "../signature/slice.js";
import { digestRange } from "../support/digest.js";
import { ensure, reasonOf } from "../support/invalid-code.js";
import { verifyPackageSigner } from "./package-signer.js";
import { checkTicket, TICKET_READ_BYTES } from "./ticket.js";
import { containerSignature } from "./verdict.js";
import { readXar } from "./xar.js";
import type { Xar } from "./xar.js";

const STRONG_ALGORITHMS = ["sha1", "sha256", "sha384", "sha512"];
/** A ticket lists the table's checksum truncated to this length, as it does a code directory's hash. */
const LISTED_HASH_BYTES = 20;
const RECORD_BYTES = 16;
const RECORD_MAGIC = "t8lr";
const RECORD_TYPES = { last: 1, ticket: 2 };

/**
 * Computes a checksum. MD5 is accepted only in an unsigned package, because it detects damage but not
 * tampering.
 */
function checksumOf(what: string, algorithm: string, source: ByteSource, isSigned: boolean): Buffer {
  ensure(
    STRONG_ALGORITHMS.includes(algorithm) || (algorithm === "md5" && !isSigned),
    `the checksum of ${what} is ${algorithm || "unnamed"}, which is not a secure hash`,
  );
  return digestRange(algorithm, source);
}

function checkTable({ checksum, packedTable, signatures }: Xar): Buffer | undefined {
  ensure(
    checksum || signatures.length === 0,
    "the package is signed, but its table of contents has no checksum",
  );
  if (!checksum) return undefined;
  const actual = checksumOf(
    "the table of contents",
    checksum.algorithm,
    bufferSource(packedTable),
    signatures.length > 0,
  );
  ensure(
    checksum.bytes.size === actual.length && checksum.bytes.read(0, actual.length).equals(actual),
    "the package's table of contents does not match its checksum",
  );
  return actual;
}

function checkFiles({ data, signatures, end }: Xar): void {
  const isSigned = signatures.length > 0;
  // Identical files may share their data. Any other overlap would let a small package take hours to hash.
  const checked = new Set<string>();
  let hashed = 0;
  for (const { owner, bytes, checksum } of data) {
    if (!checksum || checksum.algorithm === "none") {
      ensure(!isSigned || bytes.size === 0, `${owner} has no checksum, so the signature does not cover it`);
      continue;
    }
    const key = [bytes.start, bytes.size, checksum.algorithm, checksum.value].join();
    if (checked.has(key)) continue;
    checked.add(key);
    ensure((hashed += bytes.size) <= end, "the package's files overlap");
    const actual = checksumOf(owner, checksum.algorithm, bytes, isSigned).toString("hex");
    ensure(actual === checksum.value, `${owner} does not match its checksum in the package`);
  }
}

/**
 * Verifies a package. Verification stops at the first fault, and the result keeps what was verified before
 * it.
 */
async function checkPackage(xar: Xar, trust: Trust): Promise<SliceSignature> {
  let checksum: Buffer | undefined;
  let signer: Signer | undefined;
  let fault: string | undefined;
  try {
    checksum = checkTable(xar);
    if (checksum && xar.checksum && xar.signatures.length > 0) {
      signer = await verifyPackageSigner(xar.signatures, checksum, xar.checksum.algorithm, trust);
    }
    checkFiles(xar);
  } catch (error) {
    fault = reasonOf(error);
  }
  const { facts } = sliceWithoutSignature(fault);
  return {
    ...facts,
    status: signer && fault === undefined ? statusOf(signer) : facts.status,
    cdhash: checksum?.toString("hex", 0, LISTED_HASH_BYTES),
    sha1Only: xar.checksum?.algorithm === "sha1",
    signer,
  };
}

/**
 * Finds the ticket by reading the records after the heap backwards, as Apple's notarization.cpp does. Each
 * record comes after its own data.
 */
function ticketIn(tail: Buffer): Buffer | undefined {
  for (let end = tail.length - RECORD_BYTES; end >= 0;) {
    const type = tail.readUInt16LE(end + 6);
    const start = end - tail.readUInt32LE(end + 8);
    if (tail.toString("latin1", end, end + 4) !== RECORD_MAGIC || type <= RECORD_TYPES.last || start < 0)
      break;
    if (type === RECORD_TYPES.ticket) return tail.subarray(start, end);
    end = start - RECORD_BYTES;
  }
  return undefined;
}

function checkStapling(source: ByteSource, xar: Xar, signature: Signature, trust: Trust): ContainerFields {
  const length = Math.min(source.size - xar.end, TICKET_READ_BYTES + 2 * RECORD_BYTES);
  const tail = source.read(source.size - length, length);
  const ticket = ticketIn(tail);
  if (ticket) return checkTicket(ticket, signature, trust.roots);
  if (!tail.includes(TICKET_MAGIC)) return {};
  return {
    notarization: "invalid",
    ticketReason: "the record after it is damaged, so a Mac does not find it",
  };
}

/**
 * Verifies a package. The result has `xar` only when the files match the table of contents, and so are safe
 * to read.
 */
export async function verifyPackage(
  source: ByteSource,
  path: string,
  nesting: Nesting,
  trust: Trust,
): Promise<{ signature: Signature; xar?: Xar | undefined }> {
  let xar: Xar;
  try {
    xar = readXar(source, nesting);
  } catch (error) {
    return { signature: containerSignature(path, "package", sliceWithoutSignature(reasonOf(error)).facts) };
  }
  const signature = containerSignature(path, "package", await checkPackage(xar, trust));
  return {
    signature: { ...signature, ...checkStapling(source, xar, signature, trust) },
    xar: signature.status === "invalid" ? undefined : xar,
  };
}
