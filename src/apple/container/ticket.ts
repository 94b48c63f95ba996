// Verifies a stapled ticket, which is Apple's signed list of the code that it has notarized. The format is
// undocumented, so the little-endian layout here follows real tickets.
import type { ContainerFields } from "../../model/facts/container.js";
import type { Signature } from "../../model/facts/signature.js";
import { childPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { TICKET_MAGIC } from "../bundle/layout.js";
import type { Bundle } from "../bundle/layout.js";
import { bytesAt, ensure, parsing, reasonOf } from "../support/invalid-code.js";
import { MAX_MESSAGE_BYTES } from "../support/limits.js";
import { isSignedBy } from "../trust/algorithms.js";
import { isValidAt } from "../trust/certificate.js";
import type { Certificate } from "../trust/certificate.js";
import { chainOf } from "../trust/chain.js";
import { parseCertificates } from "../trust/cms.js";
import { childrenOf, readDer } from "../trust/der.js";

/** One byte more than the limit is read, so that an oversized ticket is refused instead of truncated. */
export const TICKET_READ_BYTES = MAX_MESSAGE_BYTES + 1;
const HEADER_BYTES = 16;
const VERSION = 1;
const LIST_MAGIC = "g8tk";
const LIST_HEADER_BYTES = 24;
const LIST_VERSION = 2;
const HASH_BYTES = 20;
const TICKET_SIGNING = "1.2.840.113635.100.6.1.30";
const ECDSA_SHA256 = "1.2.840.10045.4.3.2";
/**
 * A ticket does not have to list these architectures, because no Mac that checks notarization can run them.
 */
const OBSOLETE_ARCHITECTURE = /^(i386|ppc)/;

const numberAt = (bytes: Buffer, offset: number, length: number) =>
  bytesAt(bytes, offset, length).readUIntLE(0, length);
const magicAt = (bytes: Buffer, offset: number) => bytes.toString("latin1", offset, offset + 4);

function split(ticket: Buffer) {
  const chain = bytesAt(ticket, HEADER_BYTES, numberAt(ticket, 8, 4));
  const list = bytesAt(ticket, HEADER_BYTES + chain.length, numberAt(ticket, 12, 4));
  const data = ticket.subarray(0, HEADER_BYTES + chain.length + list.length);
  const signature = readDer(ticket, data.length).raw;
  ensure(!ticket.subarray(data.length + signature.length).some(Boolean), "it has data after its signature");
  return { certificates: parseCertificates(childrenOf(readDer(chain))), list, data, signature };
}

function parseList(list: Buffer): { time: Date; hashes: Set<string> } {
  const count = numberAt(list, 8, 4);
  const entries = bytesAt(list, LIST_HEADER_BYTES, count * (1 + HASH_BYTES));
  const hashes = new Set<string>();
  // Each hash comes after a byte that gives its type.
  for (let at = 1; at < entries.length; at += 1 + HASH_BYTES)
    hashes.add(entries.toString("hex", at, at + HASH_BYTES));
  return { time: new Date(numberAt(list, 16, 6) * 1000), hashes };
}

/**
 * Verifies a ticket and returns the hashes that it lists, or undefined when the ticket's version is unknown.
 */
function listedHashes(ticket: Buffer, roots: readonly Certificate[]): Set<string> | undefined {
  ensure(ticket.length <= MAX_MESSAGE_BYTES, `it has more than ${MAX_MESSAGE_BYTES} bytes`);
  ensure(magicAt(ticket, 0) === TICKET_MAGIC && ticket.length >= HEADER_BYTES, "its header is damaged");
  if (numberAt(ticket, 4, 4) !== VERSION) return undefined;
  const { certificates, list, data, signature } = parsing("it", () => split(ticket));
  const [leaf] = certificates;
  ensure(
    leaf && isSignedBy({ data, algorithm: ECDSA_SHA256, signature }, leaf.publicKey),
    "its signature does not check",
  );
  const chain = chainOf(leaf, certificates, undefined, { roots, fingerprints: [] });
  ensure(
    chain.trust.by === "apple" && leaf.extensions.has(TICKET_SIGNING),
    "it is not signed by Apple's notary service",
  );

  const isKnown = list.length >= LIST_HEADER_BYTES && magicAt(list, 0) === LIST_MAGIC;
  if (!isKnown || numberAt(list, 4, 2) !== LIST_VERSION || numberAt(list, 6, 2) !== HASH_BYTES)
    return undefined;
  const { time, hashes } = parsing("it", () => parseList(list));
  const expired = chain.certificates.find((certificate) => !isValidAt(certificate, time));
  ensure(!expired, `"${expired?.name}" was not valid when it was issued`);
  return hashes;
}

/**
 * Checks a ticket against the code that it is stapled to. As on a Mac, a bad ticket does not change the
 * code's status.
 */
export function checkTicket(
  ticket: Buffer,
  { status, slices }: Pick<Signature, "status" | "slices">,
  roots: readonly Certificate[],
): ContainerFields {
  try {
    const hashes = listedHashes(ticket, roots);
    if (!hashes) return { ticketReason: "its version is unknown" };
    const current = slices.filter(({ architecture = "" }) => !OBSOLETE_ARCHITECTURE.test(architecture));
    const isListed = (current.length > 0 ? current : slices).every(({ cdhash = "" }) => hashes.has(cdhash));
    // Invalid code is not the code that Apple notarized, and its own fault already reports the change.
    if (status === "invalid") return {};
    ensure(isListed && slices.length > 0, "it does not list this code");
    return { notarization: "stapled" };
  } catch (error) {
    return { notarization: "invalid", ticketReason: reasonOf(error) };
  }
}

/**
 * Returns an app's stapled ticket, if it has one. Old apps keep a copy of their seal at the same path, and
 * that copy is not a ticket.
 */
export function ticketOfBundle(tree: FileTree, bundle: Bundle): Buffer | undefined {
  const path = childPath(bundle.path, "Contents/CodeResources");
  if (tree.kind(path) !== "file") return undefined;
  const bytes = tree.head(path, TICKET_READ_BYTES);
  const hasList =
    bytes.length >= HEADER_BYTES && magicAt(bytes, HEADER_BYTES + bytes.readUInt32LE(8)) === LIST_MAGIC;
  return magicAt(bytes, 0) === TICKET_MAGIC || hasList ? bytes : undefined;
}
