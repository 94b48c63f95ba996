// Parses the CodeDirectory of Apple's cs_blobs.h, which holds a hash for each page of code and for each other
// component of a signature.
import { digest } from "../support/digest.js";
import type { DigestName } from "../support/digest.js";
import { bytesAt, ensure, parsing, uintAt } from "../support/invalid-code.js";

export interface CodeDirectory {
  readonly raw: Buffer;
  readonly identifier: string;
  readonly teamId: string | undefined;
  readonly adhoc: boolean;
  readonly hardenedRuntime: boolean;
  /** Whether the signer asked that the code stop being valid when its certificate expires. */
  readonly forcesExpiration: boolean;
  readonly digestName: DigestName;
  readonly hashSize: number;
  /** The number of bytes of code that the directory covers. */
  readonly codeLimit: number;
  /** The page size equals the code limit when the code is hashed as a whole. */
  readonly pageSize: number;
  /** The hashes of all pages, concatenated. */
  readonly pageHashes: Buffer;
  /** The hashes of the other components, by slot. A hash of all zeros is left out. */
  readonly specialHashes: ReadonlyMap<number, Buffer>;
  /** The untruncated hash of the directory itself. */
  readonly hash: Buffer;
}

const MAGIC = 0xfade0c02;
const FLAG_ADHOC = 0x2;
const FLAG_FORCE_EXPIRATION = 0x400;
const FLAG_RUNTIME = 0x10000;
const VERSIONS = { earliest: 0x20001, scatter: 0x20100, team: 0x20200, limit64: 0x20300, latest: 0x2f000 };
/** Apple ignores special slots that it does not know. The last known slot is the library constraint. */
const LAST_SPECIAL_SLOT = 11;
/** A cdhash is a code directory's hash, truncated to this length. */
const CDHASH_BYTES = 20;

const HASH_TYPES = new Map<number, readonly [DigestName, size: number]>([
  [1, ["sha1", 20]],
  [2, ["sha256", 32]],
  [3, ["sha256", 20]],
  [4, ["sha384", 48]],
]);

function stringAt(bytes: Buffer, offset: number): string {
  const end = bytes.indexOf(0, offset);
  ensure(end >= 0, "a name lies past its end");
  return bytes.toString("utf8", offset, end);
}

function parse(raw: Buffer): CodeDirectory {
  ensure(uintAt(raw, 0) === MAGIC && uintAt(raw, 4) === raw.length, "its header is damaged");
  const version = uintAt(raw, 8);
  ensure(version >= VERSIONS.earliest && version <= VERSIONS.latest, "its version is unknown");
  const since = (first: number, offset: number, size = 4) =>
    version >= first ? uintAt(raw, offset, size) : 0;
  ensure(since(VERSIONS.scatter, 44) === 0, "it has a scatter list, which is not supported");
  const [digestName, hashSize] = HASH_TYPES.get(uintAt(raw, 37, 1)) ?? [];
  ensure(digestName && hashSize === uintAt(raw, 36, 1), "its hash type is unknown");

  const codeLimit = since(VERSIONS.limit64, 56, 8) || uintAt(raw, 32);
  const pageShift = uintAt(raw, 39, 1);
  const pageSize = pageShift === 0 ? Math.max(1, codeLimit) : 2 ** pageShift;
  const pages = uintAt(raw, 28);
  ensure(pages === Math.ceil(codeLimit / pageSize), "its pages do not add up to its code limit");

  const hashOffset = uintAt(raw, 16);
  const specialHashes = new Map<number, Buffer>();
  for (let slot = 1; slot <= Math.min(uintAt(raw, 24), LAST_SPECIAL_SLOT); slot++) {
    const hash = bytesAt(raw, hashOffset - slot * hashSize, hashSize);
    if (hash.some(Boolean)) specialHashes.set(slot, hash);
  }
  const flags = uintAt(raw, 12);
  const teamOffset = since(VERSIONS.team, 48);
  return {
    raw,
    identifier: stringAt(raw, uintAt(raw, 20)),
    teamId: (teamOffset && stringAt(raw, teamOffset)) || undefined,
    adhoc: (flags & FLAG_ADHOC) !== 0,
    hardenedRuntime: (flags & FLAG_RUNTIME) !== 0,
    forcesExpiration: (flags & FLAG_FORCE_EXPIRATION) !== 0,
    digestName,
    hashSize,
    codeLimit,
    pageSize,
    pageHashes: bytesAt(raw, hashOffset, pages * hashSize),
    specialHashes,
    hash: digest(digestName, raw),
  };
}

export function parseCodeDirectory(raw: Buffer): CodeDirectory {
  return parsing("the code directory", () => parse(raw));
}

export function cdhashOf(directory: CodeDirectory): string {
  return directory.hash.toString("hex", 0, CDHASH_BYTES);
}

/** Returns whether `hash`, which may be truncated, is the hash of `bytes`. */
export function isHashOf(bytes: Buffer, name: DigestName, hash: Buffer): boolean {
  return digest(name, bytes).subarray(0, hash.length).equals(hash);
}
