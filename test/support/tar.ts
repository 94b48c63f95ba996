// Tar and cpio archives, written here so that a test can force any field.

const BLOCK = 512;
const isLink = (content) => typeof content === "object" && "link" in content;
const octal = (number, digits) => number.toString(8).padStart(digits, "0");
export const padded = (bytes) => Buffer.concat([bytes], Math.ceil(bytes.length / BLOCK) * BLOCK);

/** One header with its data. `size` is what the header claims. */
export function tarEntry({
  name,
  data = "",
  type = "0",
  link = "",
  mode = 0o644,
  size = Buffer.byteLength(data),
}) {
  const header = Buffer.alloc(BLOCK);
  header.write(name, 0, 100);
  header.write(octal(mode, 7), 100);
  header.write(octal(size, 11), 124, 12);
  header.write(`${" ".repeat(8)}${type}`, 148);
  header.write(link, 157, 100);
  header.write("ustar\x0000", 257);
  header.write(
    `${octal(
      header.reduce((sum, byte) => sum + byte),
      6,
    )}\0`,
    148,
  );
  return Buffer.concat([header, padded(Buffer.from(data))]);
}

/** An extended header for the next entry, or with the type "g" for all. */
export function paxEntry(records, type = "x") {
  const lines = Object.entries(records).map(([key, value]) => {
    const text = ` ${key}=${value}\n`;
    const bytes = Buffer.byteLength(text);
    return `${bytes + String(bytes + String(bytes).length).length}${text}`;
  });
  return tarEntry({ name: "PaxHeader", type, data: lines.join("") });
}

export const rawTar = (...entries) => Buffer.concat([...entries, Buffer.alloc(2 * BLOCK)]);

/** The entries for files (text or bytes) and links (`{ link: target }`). */
export function tarEntries(files) {
  return Object.entries(files).flatMap(([name, content]) => [
    ...(name.length > 100 ? [paxEntry({ path: name })] : []),
    tarEntry(isLink(content) ? { name, type: "2", link: content.link } : { name, data: content }),
  ]);
}

export const tarOf = (files) => rawTar(...tarEntries(files));

export function cpioEntry({ name, data = "", mode = 0o100644, size = Buffer.byteLength(data) }) {
  const header = `070707${octal(0, 12)}${octal(mode, 6)}${octal(0, 35)}${octal(Buffer.byteLength(name) + 1, 6)}`;
  return Buffer.concat([Buffer.from(`${header}${octal(size, 11)}${name}\0`), Buffer.from(data)]);
}

/** As pkgbuild names them, from "./". */
export function cpioOf(files) {
  const entries = Object.entries(files).map(([path, content]) =>
    cpioEntry({
      name: `./${path}`,
      ...(isLink(content) ? { mode: 0o120755, data: content.link } : { data: content }),
    }),
  );
  return Buffer.concat([
    cpioEntry({ name: ".", mode: 0o040755 }),
    ...entries,
    cpioEntry({ name: "TRAILER!!!" }),
  ]);
}

/** The attributes of a file as a Mac's tar stores them. */
export function appleDouble({ finderInfo = "" } = {}) {
  const bytes = Buffer.alloc(50 + 32);
  bytes.write("0005160700020000", "hex");
  bytes.write("0002" + "000000090000003200000020" + "000000020000005200000000", 24, "hex");
  bytes.write(finderInfo, 50);
  return bytes;
}
