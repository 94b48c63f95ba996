import { buffer } from "node:stream/consumers";
import { crc32, deflateRawSync } from "node:zlib";
import yazl from "yazl";

/** A zip, written by yazl, of files (text or bytes) and links (`{ link: target }`). */
export function zipOf(files, options = {}) {
  const zip = new yazl.ZipFile();
  for (const [name, content] of Object.entries(files)) {
    const isLink = typeof content === "object" && "link" in content;
    const mode = isLink ? 0o120755 : 0o100755;
    zip.addBuffer(Buffer.from(isLink ? content.link : content), name, { mode, ...options });
  }
  zip.end({ forceZip64Format: options.forceZip64Format });
  return buffer(zip.outputStream);
}

const NO_BYTES = Buffer.alloc(0);
const DEFLATED_NO_BYTES = deflateRawSync(NO_BYTES);
const bytesOf = (content) => (Buffer.isBuffer(content) ? content : Buffer.from(content));
const deflated = (data) => (data.length > 0 ? deflateRawSync(data) : DEFLATED_NO_BYTES);

/** An entry's local header with its data, and its record in the directory. */
function encodeEntry(entry, offset) {
  const data = bytesOf(entry.data ?? entry.link ?? NO_BYTES);
  const { method = 8, flags = 0, host = 3, crc = crc32(data), size = data.length } = entry;
  const packed = entry.packed ?? (method === 8 ? deflated(data) : data);
  const name = bytesOf(entry.name);
  const localName = bytesOf(entry.localName ?? name);
  // Some tests need 200,000 entries, and `allocUnsafe` takes small buffers from a pool.
  const local = Buffer.allocUnsafe(30 + localName.length + packed.length).fill(0, 0, 30);
  const record = Buffer.allocUnsafe(46 + name.length).fill(0, 0, 46);
  function writeShared(header, at) {
    header.writeUInt16LE(20, at);
    header.writeUInt16LE(flags, at + 2);
    header.writeUInt16LE(method, at + 4);
    header.writeUInt32LE(crc, at + 10);
    header.writeUInt32LE(packed.length, at + 14);
    header.writeUInt32LE(size, at + 18);
    header.writeUInt16LE(name.length, at + 22);
  }
  local.writeUInt32LE(0x04034b50, 0);
  writeShared(local, 4);
  local.set(localName, 30);
  local.set(packed, 30 + localName.length);
  record.writeUInt32LE(0x02014b50, 0);
  record.set([20, host], 4);
  writeShared(record, 6);
  record.writeUInt16LE(entry.link === undefined ? 0o100644 : 0o120755, 40);
  record.writeUInt32LE(entry.offset ?? offset, 42);
  record.set(name, 46);
  return { local, record, length: 30 + name.length + packed.length };
}

/** A zip that no sane writer would make: each entry is `{ name, data }` and any header fields to force. */
export function rawZip(entries) {
  const body = [];
  const directory = [];
  let offset = 0;
  for (const entry of entries) {
    const { local, record, length } = encodeEntry(entry, offset);
    body.push(local);
    directory.push(record);
    offset += length;
  }
  const records = Buffer.concat(directory);
  const end = Buffer.alloc(22);
  end.write("PK\x05\x06");
  end.writeUInt16LE(entries.length, 8);
  end.writeUInt16LE(entries.length, 10);
  end.writeUInt32LE(records.length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...body, records, end]);
}
