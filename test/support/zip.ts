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

/** A zip that no sane writer would make: each entry is `{ name, data }` and any header fields to force. */
export function rawZip(entries) {
  const body = [];
  const directory = [];
  let offset = 0;
  for (const entry of entries) {
    const data = Buffer.from(entry.data ?? entry.link ?? "");
    const { method = 8, flags = 0, host = 3, crc = crc32(data), size = data.length } = entry;
    const packed = entry.packed ?? (method === 8 ? deflateRawSync(data) : data);
    const name = Buffer.from(entry.name);
    const shared = Buffer.alloc(26);
    shared.writeUInt16LE(20, 0);
    shared.writeUInt16LE(flags, 2);
    shared.writeUInt16LE(method, 4);
    shared.writeUInt32LE(crc, 10);
    shared.writeUInt32LE(packed.length, 14);
    shared.writeUInt32LE(size, 18);
    shared.writeUInt16LE(name.length, 22);
    const tail = Buffer.alloc(14);
    tail.writeUInt16LE(entry.link === undefined ? 0o100644 : 0o120755, 8);
    tail.writeUInt32LE(entry.offset ?? offset, 10);
    body.push(Buffer.from("PK\x03\x04"), shared, Buffer.from(entry.localName ?? name), packed);
    directory.push(Buffer.from("PK\x01\x02"), Buffer.from([20, host]), shared, tail, name);
    offset += 30 + name.length + packed.length;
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
