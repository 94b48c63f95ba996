// Reads AppleDouble files. A file named `._name` holds the extended attributes of `name` where an archive cannot.

const MAGIC = 0x00051607;
const HEADER_BYTES = 26;
const ROW_BYTES = 12;
const RESOURCE_FORK = 2;
const FINDER_INFO = 9;
/** The size of the Finder information. All other attributes follow it in the same entry, and a Mac allows those. */
const FINDER_INFO_BYTES = 32;
/**
 * This many bytes are enough to read, because macOS writes two rows and puts the Finder information right after them.
 */
export const APPLE_DOUBLE_HEAD_BYTES = 1024;

export function isAppleDouble(head: Buffer): boolean {
  return head.length >= HEADER_BYTES && head.readUInt32BE(0) === MAGIC;
}

/** Returns the attribute in an AppleDouble file's `head` that strict verification forbids on signed code, if any. */
export function forbiddenAttribute(head: Buffer): "finder-info" | "resource-fork" | undefined {
  if (!isAppleDouble(head)) return undefined;
  const end = Math.min(head.length, HEADER_BYTES + head.readUInt16BE(HEADER_BYTES - 2) * ROW_BYTES);
  for (let row = HEADER_BYTES; row + ROW_BYTES <= end; row += ROW_BYTES) {
    const id = head.readUInt32BE(row);
    const offset = head.readUInt32BE(row + 4);
    const length = head.readUInt32BE(row + 8);
    if (id === RESOURCE_FORK && length > 0) return "resource-fork";
    const info = head.subarray(offset, offset + Math.min(length, FINDER_INFO_BYTES));
    if (id === FINDER_INFO && info.some(Boolean)) return "finder-info";
  }
  return undefined;
}
