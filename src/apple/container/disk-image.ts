// Verifies the signature of a disk image (UDIF), as Apple's diskimagerep.cpp does. The file system inside the
// image is not opened.
import type { ByteSource } from "../../io/byte-source.js";
import type { Signature } from "../../model/facts/signature.js";
import { IMAGE_TRAILER_BYTES } from "../../tree/archive/formats.js";
import { isHashOf } from "../signature/code-directory.js";
import { BLOB_HEADER_BYTES, embeddedComponents, signatureSizeCounter } from "../signature/components.js";
import type { Components } from "../signature/components.js";
import { designatedFault } from "../signature/requirement.js";
import type { Trust } from "../signature/signer.js";
import { sliceWithoutSignature, verifySlice } from "../signature/slice.js";
import type { CheckedSlice } from "../signature/slice.js";
import { ensure, reasonOf, uintAt } from "../support/invalid-code.js";
import { checkTicket } from "./ticket.js";
import { containerSignature } from "./verdict.js";

/** The positions in the trailer of the signature's offset and length, which take eight bytes each. */
const SIGNATURE_OFFSET = 296;
const SIGNATURE_LENGTH = 304;
const TRAILER_SLOT = 6;
const TICKET_SLOT = 0x10002;

/**
 * Reads the signature. It must fill the whole gap between the data and the trailer, so that no byte of the
 * image is left uncovered.
 */
function componentsOf(source: ByteSource, trailer: Buffer, offset: number): Components {
  const length = uintAt(trailer, SIGNATURE_LENGTH, 8);
  ensure(
    offset + length === source.size - IMAGE_TRAILER_BYTES,
    "the signature does not lie where the image's trailer says",
  );
  const components = embeddedComponents(source, offset, length, signatureSizeCounter());
  ensure(
    uintAt(source.read(offset, 8), 4) === length,
    "the signature is shorter than the image's trailer says",
  );
  return components;
}

async function checkImage(
  source: ByteSource,
  trust: Trust,
): Promise<{ slice: CheckedSlice; ticket?: Buffer }> {
  const trailer = Buffer.from(source.read(source.size - IMAGE_TRAILER_BYTES, IMAGE_TRAILER_BYTES));
  const offset = uintAt(trailer, SIGNATURE_OFFSET, 8);
  if (offset === 0) return { slice: sliceWithoutSignature() };
  const components = new Map(componentsOf(source, trailer, offset));
  // Stapling makes the signature longer, so the trailer is signed with its length field set to zero.
  components.set(TRAILER_SLOT, trailer.fill(0, SIGNATURE_LENGTH, SIGNATURE_LENGTH + 8));
  const slice = await verifySlice(
    { name: "the disk image", source, start: 0, length: offset },
    components,
    trust,
  );
  const coversTrailer = slice.directories.every(({ specialHashes, digestName }) => {
    const hash = specialHashes.get(TRAILER_SLOT);
    return hash && isHashOf(trailer, digestName, hash);
  });
  const fault = coversTrailer ? designatedFault(slice) : "the image's trailer is not the one that was signed";
  return {
    slice: fault === undefined ? slice : { ...slice, facts: { ...slice.facts, status: "invalid", fault } },
    ticket: components.get(TICKET_SLOT)?.subarray(BLOB_HEADER_BYTES),
  };
}

/** Verifies a disk image. `source` must end with an image trailer. */
export async function verifyDiskImage(source: ByteSource, path: string, trust: Trust): Promise<Signature> {
  const { slice, ticket } = await checkImage(source, trust).catch((error) => ({
    slice: sliceWithoutSignature(reasonOf(error)),
    ticket: undefined,
  }));
  const signature = containerSignature(path, "disk-image", slice.facts);
  return { ...signature, ...(ticket && checkTicket(ticket, signature, trust.roots)) };
}
