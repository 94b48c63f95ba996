// Verifies the embedded signatures of a Mach-O file, one slice at a time.
import { chunksOf, sliceOf } from "../../io/byte-source.js";
import type { ByteSource } from "../../io/byte-source.js";
import { readLoadCommands } from "../macho/load-commands.js";
import type { LoadCommands, Range } from "../macho/load-commands.js";
import { isStaticLibrary } from "../macho/macho.js";
import type { MachO, Slice } from "../macho/macho.js";
import { ensure, reasonOf } from "../support/invalid-code.js";
import { MAX_MESSAGE_BYTES } from "../support/limits.js";
import { embeddedComponents, signatureSizeCounter, SLOT } from "./components.js";
import type { SizeCounter } from "./components.js";
import type { Trust } from "./signer.js";
import { sliceWithoutSignature, verifySlice } from "./slice.js";
import type { CheckedSlice } from "./slice.js";

/** The files of a bundle that its executable's signature covers. */
export interface BundleParts {
  readonly infoPlist: Buffer | undefined;
  readonly resources: Buffer | undefined;
}

export interface CheckedFile {
  readonly slices: readonly CheckedSlice[];
  readonly faults: readonly string[];
}

/** A Mac refuses a slice whose alignment exponent is larger than this. */
const MAX_ALIGN = 30;

const endOf = ({ offset, size }: Range) => offset + size;

/**
 * Returns the components with the bundle's Info.plist and seal in their slots. A signature may not supply
 * those two itself.
 */
export function withBundleParts(
  components: ReadonlyMap<number, Buffer>,
  parts: BundleParts,
): Map<number, Buffer> {
  const all = new Map(components);
  for (const [slot, bytes] of [
    [SLOT.infoPlist, parts.infoPlist],
    [SLOT.resources, parts.resources],
  ] as const) {
    if (bytes) all.set(slot, bytes);
    else all.delete(slot);
  }
  return all;
}

function embeddedParts(source: ByteSource, slice: Slice, { infoPlist }: LoadCommands): BundleParts {
  const readable = infoPlist && endOf(infoPlist) <= slice.size && infoPlist.size <= MAX_MESSAGE_BYTES;
  return {
    infoPlist: readable ? source.read(slice.offset + infoPlist.offset, infoPlist.size) : undefined,
    resources: undefined,
  };
}

async function checkSlice(
  source: ByteSource,
  slice: Slice,
  parts: BundleParts | undefined,
  trust: Trust,
  countBytes: SizeCounter,
): Promise<CheckedSlice> {
  ensure(endOf(slice) <= source.size, "the slice lies past the end of the file, which may be cut short");
  if (!slice.header) {
    ensure(isStaticLibrary(source.read(slice.offset, 8)), "the slice is not Mach-O");
    return sliceWithoutSignature();
  }
  ensure(
    slice.header.architecture === slice.architecture,
    "the slice is of another architecture than its table says",
  );
  const commands = readLoadCommands(source, slice, slice.header);
  const { signature, linkEdit, macosSdk } = commands;
  let checked = sliceWithoutSignature();
  if (signature) {
    ensure(signature.offset >= commands.end, "the signature does not cover the load commands");
    ensure(
      endOf(signature) <= slice.size,
      "the signature lies past the end of the file, which may be cut short",
    );
    ensure(
      [signature, linkEdit].some((range) => range && endOf(range) === slice.size),
      "data was appended after the signature",
    );
    ensure(
      !linkEdit || endOf(linkEdit) === slice.size,
      "its __LINKEDIT segment does not end where the slice does",
    );
    const embedded = embeddedComponents(source, slice.offset + signature.offset, signature.size, countBytes);
    const code = { name: "the code", source, start: slice.offset, length: signature.offset };
    checked = await verifySlice(
      code,
      withBundleParts(embedded, parts ?? embeddedParts(source, slice, commands)),
      trust,
    );
  }
  return { ...checked, facts: { ...checked.facts, macosSdk } };
}

function isZero(source: ByteSource, start: number, end: number): boolean {
  for (const chunk of chunksOf(sliceOf(source, start, end - start))) {
    if (!chunk.equals(Buffer.alloc(chunk.length))) return false;
  }
  return true;
}

/**
 * Returns what is wrong with a fat file's layout. No signature covers the bytes between slices, so they must
 * be padding.
 */
function fatLayoutFault(source: ByteSource, slices: readonly Slice[]): string | undefined {
  const rowBytes = source.read(3, 1)[0] === 0xbf ? 32 : 20;
  const tableEnd = 8 + slices.length * rowBytes;
  let end = tableEnd;
  for (const slice of slices.toSorted((a, b) => a.offset - b.offset)) {
    if (endOf(slice) > source.size) return undefined;
    if (slice.offset < end) return "its slices overlap";
    if (!isZero(source, end, slice.offset))
      return "data lies between its slices, where no signature covers it";
    const { align = 0 } = slice;
    if (end > tableEnd && (align > MAX_ALIGN || slice.offset - end >= 2 ** align))
      return `the gap before its ${slice.architecture} slice does not fit that slice's alignment`;
    end = endOf(slice);
  }
  return end < source.size ? "data was appended after its last slice" : undefined;
}

/**
 * Returns a fault when the slices have different teams. A Mac compares the teams that the code directories
 * name, and treats "no team" as a distinct team.
 */
function teamFault(slices: readonly CheckedSlice[]): string | undefined {
  const intact = slices.filter(({ facts }) => facts.status !== "unsigned" && facts.status !== "invalid");
  const certified = new Set(slices.flatMap(({ facts }) => facts.signer?.teamId ?? []));
  if (certified.size > 1) return `its slices are signed by different teams: ${[...certified].join(", ")}`;
  const teamOf = ({ directories }: CheckedSlice) => directories[0]?.teamId;
  if (new Set(intact.map(teamOf)).size <= 1) return undefined;
  const signers = intact.map(
    (slice) => `${slice.facts.architecture} ${teamOf(slice) ?? (slice.facts.signer ? "no team" : "ad hoc")}`,
  );
  return `its slices are not signed by one team: ${signers.join(", ")}`;
}

/** Verifies every slice. `parts` is undefined for a file that is not a bundle's executable. */
export async function verifyMachO(
  source: ByteSource,
  file: MachO,
  parts: BundleParts | undefined,
  trust: Trust,
): Promise<CheckedFile> {
  if (file.slices.length === 0)
    return { slices: [sliceWithoutSignature("the file ends inside its Mach-O header")], faults: [] };
  const slices: CheckedSlice[] = [];
  const countBytes = signatureSizeCounter();
  for (const slice of file.slices) {
    const checked = await checkSlice(source, slice, parts, trust, countBytes).catch((error) =>
      sliceWithoutSignature(reasonOf(error)),
    );
    const facts = { ...checked.facts, architecture: slice.architecture, type: slice.header?.type };
    slices.push({ ...checked, facts });
  }
  const signed = slices.some(({ directories }) => directories.length > 0);
  const faults = [file.fat && signed ? fatLayoutFault(source, file.slices) : undefined, teamFault(slices)];
  return { slices, faults: faults.filter((fault) => fault !== undefined) };
}
