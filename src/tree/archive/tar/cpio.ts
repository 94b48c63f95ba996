// Reads the portable form of cpio (POSIX "odc"), which a package's payload and scripts use. Its fields are octal text.
import { ZIP_LIMITS } from "../../../io/limits.js";
import { DamagedArchiveError } from "../errors.js";
import type { Member } from "../listing.js";
import type { Nesting } from "../nesting.js";
import type { Read, Scanned, ScannedMember } from "../reader.js";
import { countMember, nameTooLong } from "../stored.js";

const HEADER_BYTES = 76;
const HEADER = /^070707[0-7]{12}(?<mode>[0-7]{6})[0-7]{35}(?<nameBytes>[0-7]{6})(?<size>[0-7]{11})$/;
const LAST_NAME = "TRAILER!!!";
const TYPE_MASK = 0o170000;
const KINDS: Readonly<Record<number, Member["kind"]>> = {
  0o040000: "folder",
  0o100000: "file",
  0o120000: "link",
};

export async function scanCpio(read: Read, nesting: Nesting): Promise<Scanned> {
  const members: ScannedMember[] = [];
  async function textAt(offset: number, length: number): Promise<string> {
    // A name's length counts the NUL that ends it.
    if (length > ZIP_LIMITS.nameBytes + 1) throw nameTooLong(nesting);
    const bytes = await read(offset, length);
    if (bytes.length < length) throw new DamagedArchiveError(nesting.location, "it is truncated");
    return bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : length).toString();
  }

  for (let at = 0; ;) {
    const fields = HEADER.exec(await textAt(at, HEADER_BYTES))?.groups;
    if (!fields) throw new DamagedArchiveError(nesting.location, `its cpio header at byte ${at} is damaged`);
    const field = (name: string) => parseInt(fields[name] ?? "", 8);
    const [mode, nameBytes, size] = [field("mode"), field("nameBytes"), field("size")];
    const name = await textAt(at + HEADER_BYTES, nameBytes);
    const offset = at + HEADER_BYTES + nameBytes;
    if (name === LAST_NAME) return { members, end: offset };
    const kind = KINDS[mode & TYPE_MASK] ?? "special";
    const target = kind === "link" ? await textAt(offset, size) : undefined;
    const member = { name, kind, size, isExecutable: (mode & 0o111) !== 0, offset, target };
    countMember(member, nesting);
    members.push(member);
    at = offset + size;
  }
}
