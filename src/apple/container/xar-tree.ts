// Presents the files of a flat package as a tree. The package's payloads and scripts are archives inside that
// tree.
import { bufferSource, sliceOf } from "../../io/byte-source.js";
import { spool } from "../../io/temp.js";
import { InputError } from "../../model/errors.js";
import { decompress } from "../../tree/archive/decompress.js";
import type { Encoding } from "../../tree/archive/decompress.js";
import { DamagedArchiveError } from "../../tree/archive/errors.js";
import type { ArchiveTree } from "../../tree/archive/listing.js";
import type { Nesting } from "../../tree/archive/nesting.js";
import { checkInflation } from "../../tree/archive/sequential.js";
import { storedTree } from "../../tree/archive/stored.js";
import type { Xar, XarFile } from "./xar.js";

const STORED = "application/octet-stream";
const ENCODINGS = new Map<string, Encoding>([
  // xar labels zlib data as gzip.
  ["application/x-gzip", "zlib"],
  ["application/zlib", "zlib"],
  ["application/x-bzip2", "bzip2"],
  ["application/x-xz", "xz"],
]);

/**
 * Opens a package's files. Compressed files are inflated into one temporary file. A payload is stored without
 * xar's compression, so it is read in place.
 */
export async function openXarTree(xar: Xar, nesting: Nesting): Promise<ArchiveTree> {
  const offsets = new Map<XarFile, number>();
  checkInflation(
    xar.files.reduce((total, { size }) => total + size, 0),
    xar.end,
    nesting,
  );
  const inflated = await spool(async (write) => {
    let written = 0;
    for (const file of xar.files) {
      if (!file.data) continue;
      const { bytes, encoding = STORED } = file.data;
      const location = `${nesting.location}/${file.name}`;
      const wrongSize = () => new DamagedArchiveError(location, "its size is not what the package records");
      if (encoding === STORED) {
        if (bytes.size !== file.size) throw wrongSize();
        continue;
      }
      const known = ENCODINGS.get(encoding);
      if (!known) throw new InputError(`cannot read ${location}: its encoding ${encoding} is not supported`);
      offsets.set(file, written);
      const end = written + file.size;
      for await (const chunk of decompress(bytes, known, location)) {
        if ((written += chunk.length) > end) break;
        write(chunk);
      }
      if (written !== end) throw wrongSize();
    }
  });
  function dataOf(file: XarFile) {
    const offset = offsets.get(file);
    if (offset !== undefined) return sliceOf(inflated, offset, file.size);
    return file.data?.bytes ?? bufferSource(Buffer.alloc(0));
  }
  try {
    return storedTree(xar.files, nesting, dataOf, () => inflated.close());
  } catch (error) {
    inflated.close();
    throw error;
  }
}
