import { randomBytes } from "node:crypto";
import { deflateRawSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { bufferSource } from "../../../../src/io/byte-source.js";
import { ZIP_LIMITS } from "../../../../src/io/limits.js";
import { DamagedArchiveError } from "../../../../src/tree/archive/errors.js";
import { openZip } from "../../../../src/tree/archive/zip/zip.js";
import { walk } from "../../../../src/tree/tree.js";
import { rawZip, zipOf } from "../../../support/zip.js";

const open = (bytes) => openZip(bufferSource(Buffer.from(bytes)), "a.zip");
const paths = (tree) => [...walk(tree)].map(({ path }) => path);
const large = Buffer.concat([randomBytes(1 << 20), Buffer.alloc(2 << 20, "large")]);

describe("a zip as a file tree", () => {
  it.each([{}, { compress: false }, { forceZip64Format: true }])(
    "reads a zip written with %o",
    async (how) => {
      const files = { "b/é.txt": "text", "b/link": { link: "é.txt" }, large, empty: "" };
      const tree = await open(await zipOf(files, how));
      expect(tree.list("")).toEqual(["b", "empty", "large"]);
      expect(["b", "b/link", "large", "B"].map(tree.kind)).toEqual(["folder", "link", "file", undefined]);
      expect(tree.read("b/é.txt").toString()).toBe("text");
      expect(tree.read("empty")).toHaveLength(0);
      expect(tree.readLink("b/link")).toBe("é.txt");
      expect(tree.head("large", 20_000).equals(large.subarray(0, 20_000))).toBe(true);
      const source = await tree.open("large");
      expect(source.read(large.length - 5, 100)).toEqual(large.subarray(-5));
      source.close();
    },
  );

  it("decodes unmarked UTF-8 and code page 437, and places names as unzip does", async () => {
    const tree = await open(
      rawZip([
        { name: "naïve" },
        { name: Buffer.from([0x63, 0x61, 0x66, 0x82]) },
        { name: "./dot//file" },
        { name: "windows\\file", host: 0 },
        { name: "unix\\file" },
      ]),
    );
    expect(paths(tree)).toEqual(["café", "dot/file", "naïve", "unix\\file", "windows/file"]);
  });

  it("keeps the first of two entries, and leaves out those with no safe place", async () => {
    const names = ["a", "a", "../up", "b/..\\up", "/root", "C:\\root", "a/below", ".", "./"];
    const tree = await open(rawZip(names.map((name, index) => ({ name, data: String(index) }))));
    expect(paths(tree)).toEqual(["a"]);
    expect(tree.read("a").toString()).toBe("0");
    expect(tree.rejected.map(({ why }) => why).join(" ")).toBe(
      "duplicate climbs climbs absolute absolute below-file nameless",
    );
  });

  describe.each([
    ["small", Buffer.from("some text")],
    ["large", large],
  ])("a damaged %s entry", (_size, data) => {
    const packed = deflateRawSync(data);
    it.each([
      [{ crc: 1 }, /its CRC-32 is \w{8}, but the zip records 00000001/],
      [{ crc: 1, method: 0, packed: data }, /CRC-32/],
      [{ size: data.length - 2 }, /size is more than/],
      [{ size: data.length + 1 }, /size is less than/],
      [{ packed: packed.subarray(0, -4) }, /compressed data is damaged/],
      [{ localName: "b" }, /another name/],
      [{ offset: 1 }, /local header is missing/],
    ])("is found out (%#)", async (fields, reason) => {
      const tree = await open(rawZip([{ name: "a", data, packed, ...fields }]));
      await expect(tree.check("a")).rejects.toThrow(reason);
      expect(() => tree.read("a")).toThrow(DamagedArchiveError);
    });
  });

  const good = rawZip([{ name: "a", data: "text" }]);
  const huge = Array.from({ length: 5 }, (_, index) => ({ name: `${index}`, size: 0xf0000000 }));
  const deep = Array.from({ length: 10_000 }, (_, index) => ({ name: `${index}${"/a".repeat(20)}` }));
  it.each([
    ["truncated", good.subarray(0, -10)],
    ["stray bytes", Buffer.concat([good, Buffer.from("\n")])],
    ["an HTML page", "\uFEFF\n<!DOCTYPE html><title>Sign in</title>"],
    ["an XML document", "<?xml version='1.0'?><Error/>"],
    ["Git LFS", "version https://git-lfs.github.com/spec/v1"],
    ["empty", ""],
    ["a is encrypted", rawZip([{ name: "a", flags: 1 }])],
    ["method 12 (bzip2)", rawZip([{ name: "a", method: 12 }])],
    ["a and b overlap", rawZip([{ name: "a" }, { name: "b", offset: 0 }])],
    [`limit of ${ZIP_LIMITS.inflatedBytes} bytes`, rawZip(huge)],
    [`limit of ${ZIP_LIMITS.entries} entries`, rawZip(deep)],
    [`name is past the limit of ${ZIP_LIMITS.nameBytes}`, rawZip([{ name: "a".repeat(5000) }])],
    ["link a is past the limit", rawZip([{ name: "a", link: "b".repeat(5000) }])],
  ])("refuses with the cause: %s", async (cause, bytes) => {
    await expect(open(bytes)).rejects.toThrow(cause);
  });

  it("refuses too many entries from the count alone", async () => {
    const zip = await zipOf({ a: "" }, { forceZip64Format: true });
    zip.writeBigUInt64LE(10n ** 9n, zip.indexOf("PK\x06\x06") + 32);
    await expect(open(zip)).rejects.toThrow(`limit of ${ZIP_LIMITS.entries} entries`);
  });

  it("refuses too many bytes of names", async () => {
    const entries = Array.from({ length: 8400 }, (_, index) => ({
      name: `${index}`.padEnd(4000),
      method: 0,
    }));
    await expect(open(rawZip(entries))).rejects.toThrow("bytes of names");
  });
});
