import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, linkSync, mkdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { bufferSource } from "../../../../src/io/byte-source.js";
import { ZIP_LIMITS } from "../../../../src/io/limits.js";
import { InputError } from "../../../../src/model/errors.js";
import { decompress } from "../../../../src/tree/archive/decompress.js";
import { outermost } from "../../../../src/tree/archive/nesting.js";
import { openSequential } from "../../../../src/tree/archive/sequential.js";
import { folderTree } from "../../../../src/tree/folder.js";
import { walk } from "../../../../src/tree/tree.js";
import { fuzzing } from "../../../support/fuzz.js";
import { flipped } from "../../../support/signed.js";
import {
  appleDouble,
  cpioEntry,
  cpioOf,
  padded,
  paxEntry,
  rawTar,
  tarEntry,
  tarOf,
} from "../../../support/tar.js";
import { tempFolder } from "../../../support/temp.js";
import { hasTool } from "../../../support/tools.js";

const open = (bytes, name = "a") => openSequential(bufferSource(bytes), outermost(name));

function contentsOf(tree) {
  const describeFile = (path) => (tree.isExecutable(path) ? "*" : "") + tree.read(path).toString("latin1");
  return Object.fromEntries(
    Array.from(walk(tree), ({ path, kind }) => [
      path,
      kind === "link" ? { link: tree.readLink(path) } : describeFile(path),
    ]),
  );
}

async function unpacked(bytes, name) {
  const tree = await open(bytes, name);
  try {
    return contentsOf(tree);
  } finally {
    tree.dispose();
  }
}

const FILES = { "a/one.txt": "one", "a/link": { link: "one.txt" }, empty: "", two: "2".repeat(700) };
const hasTools = hasTool("tar", "xz", "bzip2", "cpio");
const compressed = (tool, input, ...flags) => execFileSync(tool, ["-c", ...flags], { input });

function pbzxOf(...chunks) {
  const lengths = (...numbers) => Buffer.from(BigUint64Array.from(numbers, BigInt).buffer).swap64();
  const parts = chunks.flatMap(([bytes, packed = bytes]) => [lengths(bytes.length, packed.length), packed]);
  return Buffer.concat([Buffer.from("pbzx"), lengths(1 << 24), ...parts]);
}

describe.skipIf(!hasTools)("an archive that a real tool wrote", () => {
  function folder() {
    // The first 100 bytes of the long name end with a slash.
    const long = `${"d".repeat(97)}/${"é".repeat(40)}`;
    const root = tempFolder({
      ...FILES,
      [long]: "long",
      "a/far": { link: `../${long}` },
      tool: "#!",
      holes: "start",
    });
    chmodSync(join(root, "tool"), 0o755);
    linkSync(join(root, "two"), join(root, "a/same"));
    truncateSync(join(root, "holes"), 300_000);
    mkdirSync(join(root, "nothing"));
    return root;
  }

  it.each([["--format=gnu"], ["--format=pax --sparse"], ["-z"], ["-j"], ["-J"]])(
    "holds what the folder holds: tar %s",
    async (flags) => {
      const root = folder();
      const tree = await open(execFileSync("tar", [...flags.split(" "), "-cf", "-", "."], { cwd: root }));
      onTestFinished(() => tree.dispose());
      expect(contentsOf(tree)).toEqual(contentsOf(folderTree(root)));
      expect(tree.kind("nothing")).toBe("folder");
    },
  );

  it("holds what the folder holds: cpio", async () => {
    const root = folder();
    const input = execFileSync("find", ["."], { cwd: root });
    const archive = execFileSync("cpio", ["--quiet", "-o", "-H", "odc"], { cwd: root, input });
    expect(await unpacked(archive)).toEqual(contentsOf(folderTree(root)));
  });

  it("may be in the oldest form, which has no magic", async () => {
    const archive = execFileSync("tar", ["--format=v7", "-cf", "-", "."], { cwd: tempFolder(FILES) });
    expect(await unpacked(archive, "a.tar")).toEqual(FILES);
  });

  it("is matched by the archives that these tests write", () => {
    const cwd = tempFolder();
    execFileSync("tar", ["-x"], { cwd, input: tarOf({ ["n".repeat(120)]: "tar" }) });
    execFileSync("cpio", ["--quiet", "-i"], { cwd, input: cpioOf({ b: "cpio" }) });
    expect(["n".repeat(120), "b"].map((name) => readFileSync(join(cwd, name), "utf8"))).toEqual([
      "tar",
      "cpio",
    ]);
  });

  it.each(["gzip", "bzip2", "xz"])("may be several %s streams with zeros after them", async (tool) => {
    const tar = tarOf(FILES);
    const streams = [tar.subarray(0, 700), tar.subarray(700)].map((part) => compressed(tool, part));
    expect(await unpacked(Buffer.concat([...streams, Buffer.alloc(1024)]))).toEqual(FILES);
  });

  it("may be pbzx, with chunks that are compressed and chunks that are not", async () => {
    const [first, second] = [cpioOf(FILES).subarray(0, 500), cpioOf(FILES).subarray(500)];
    expect(await unpacked(pbzxOf([first], [second, compressed("xz", second)]))).toEqual(FILES);
  });

  it.each(["gzip", "bzip2", "xz"])("is refused when its %s data is cut short or changed", async (tool) => {
    const bytes = compressed(tool, tarOf(FILES));
    await expect(open(bytes.subarray(0, -10))).rejects.toThrow(`its ${tool} data is truncated`);
    await expect(open(flipped(bytes, -5))).rejects.toThrow(`its ${tool} data is damaged`);
  });

  it("reads xz with a SHA-256 check, in several blocks and streams, and compares each hash", async () => {
    const noise = createHash("shake256", { outputLength: 150_000 }).update("stored").digest();
    const data = Buffer.concat([noise, Buffer.from("text\n".repeat(600_000)), noise.subarray(0, 999)]);
    const xz = (bytes, ...flags) => execFileSync("xz", ["-0", "--check=sha256", ...flags], { input: bytes });
    const unpacked = async (bytes) => {
      const chunks = [];
      for await (const chunk of decompress(bufferSource(bytes), "xz", "a.xz")) chunks.push(chunk);
      return Buffer.concat(chunks);
    };
    const whole = xz(data);
    const streams = [xz(data.subarray(0, 9)), Buffer.alloc(8), xz(""), xz(data.subarray(9), "--check=crc32")];
    for (const bytes of [whole, xz(data, "-T2", "--block-size=1MiB"), Buffer.concat(streams)]) {
      expect((await unpacked(bytes)).equals(data)).toBe(true);
    }
    // Noise is stored as it is, so only the hash shows a change to it.
    const changed = Buffer.from(whole);
    changed[1000] ^= 1;
    await expect(unpacked(changed)).rejects.toThrow("its xz data is damaged");
    await expect(unpacked(whole.subarray(0, -5))).rejects.toThrow("its xz data is truncated");
  });

  it.each([
    ["--x86 --lzma2", "filter or check that is not supported"],
    ["--lzma2=dict=96MiB,mf=hc3", "dictionary is past the limit of 64 MiB"],
  ])("is refused by name under xz %s", async (flag, message) => {
    await expect(open(compressed("xz", tarOf(FILES), ...flag.split(" ")))).rejects.toThrow(message);
  });

  it("gives its files or an input error when any compressed byte is changed", async () => {
    const tar = tarOf(FILES);
    const all = ["gzip", "bzip2", "xz"].map((tool) => compressed(tool, tar, "-1"));
    all.push(pbzxOf([tar, all[2]]), compressed("xz", tar, "-1", "--check=sha256"));
    const change = [fc.constantFrom(...all), fc.nat(), fc.integer({ min: 1, max: 255 })];
    await fc.assert(
      fc.asyncProperty(...change, async (bytes, at, mask) => {
        // The first bytes tell the format.
        const result = await unpacked(flipped(bytes, 10 + (at % (bytes.length - 10)), mask)).catch(
          (error) => error,
        );
        expect([FILES, expect.any(InputError)]).toContainEqual(result);
      }),
      fuzzing(100),
    );
  });
});

describe("a tar archive", () => {
  it("gives a name to its last entry, and a hard link to what its target was then", async () => {
    const entries = [
      { name: "a", data: "old" },
      { name: "b", type: "1", link: "./a" },
      { name: "./a", data: "new" },
    ];
    expect(await unpacked(rawTar(...entries.map(tarEntry)))).toEqual({ a: "new", b: "old" });
  });

  it("keeps pipes apart from its files", async () => {
    const tree = await open(rawTar(tarEntry({ name: "a/pipe", type: "6" })));
    expect([tree.list("a"), tree.specialFiles("a"), tree.kind("a/pipe")]).toEqual([[], ["pipe"], undefined]);
  });

  it("fills in the holes of a sparse file", async () => {
    const records = { "GNU.sparse.major": 1, "GNU.sparse.name": "file", "GNU.sparse.realsize": 8 };
    const data = Buffer.concat([padded(Buffer.from("2\n1\n2\n6\n1\n")), Buffer.from("abc")]);
    expect(await unpacked(rawTar(paxEntry(records), tarEntry({ name: "x", data })))).toEqual({
      file: "\0ab\0\0\0c\0",
    });
  });

  it("takes no path from inside the value of an attribute", async () => {
    const attribute = paxEntry({ "SCHILY.xattr.a": "\n14 path=other" });
    expect(await unpacked(rawTar(attribute, tarEntry({ name: "real" })))).toEqual({ real: "" });
  });

  it("drops the attributes that a Mac merges back, but not those that it rejects", async () => {
    const files = {
      a: "",
      "._a": appleDouble(),
      b: "",
      "._b": appleDouble({ finderInfo: "TEXT" }),
      c: "",
      "._c": "plain text",
      "._alone": appleDouble(),
    };
    expect(Object.keys(await unpacked(tarOf(files)))).toEqual(["._alone", "._b", "._c", "a", "b", "c"]);
  });

  it.each([
    [{ "../a": "" }, "climbs"],
    [{ "/a": "" }, "absolute"],
    [{ a: { link: "/tmp" }, "a/b": "" }, "below-file"],
  ])("sets aside what would unpack outside it: %j", async (files, why) => {
    expect((await open(tarOf(files))).rejected).toMatchObject([{ why }]);
  });

  const file = tarEntry({ name: "a", data: "x".repeat(600) });
  it.each([
    ["it is truncated", file.subarray(0, 1000)],
    ["it is truncated", Buffer.concat([file, file.subarray(0, 100)])],
    ["it is truncated", paxEntry({ path: "b" })],
    ["it is truncated", cpioOf(FILES).subarray(0, -20)],
    ["tar header at byte 1536 is damaged", rawTar(file, flipped(file, 0))],
    ["tar header at byte 0 is damaged", rawTar(tarEntry({ name: "a\0\nb" }))],
    ["cpio header at byte 78 is damaged", flipped(cpioOf(FILES), 78)],
    ["extended tar header is damaged", rawTar(tarEntry({ name: "x", type: "x", data: "99 path=b\n" }), file)],
    ["too many extended headers", rawTar(...Array(9).fill(paxEntry({ comment: "" })), file)],
    ["a global header sets a name", rawTar(paxEntry({ path: "b" }, "g"), file)],
    [
      "hard link to ../a, which is no earlier file",
      rawTar(file, tarEntry({ name: "b", type: "1", link: "../a" })),
    ],
    ["b is a link with a size", rawTar(tarEntry({ name: "b", type: "2", data: file }))],
    ["old sparse format", rawTar(tarEntry({ name: "b", type: "S" }))],
    ["unusual tar entry type", rawTar(tarEntry({ name: "b", type: "M" }))],
  ])("is refused with the cause: %s", async (message, bytes) => {
    await expect(open(bytes)).rejects.toThrow(message);
  });
});

describe("an archive past a limit is refused from its headers alone", () => {
  const { inflatedBytes, nameBytes, ratio, ratioFreeBytes, tarHeaderBytes, totalNameBytes } = ZIP_LIMITS;
  const sparse = (size) => [
    paxEntry({ "GNU.sparse.major": 1, "GNU.sparse.realsize": size }),
    tarEntry({ name: "a", data: padded(Buffer.from("0\n")) }),
  ];
  const deep = (n) => [paxEntry({ path: `${n}/${"d/".repeat(2000)}f` }), tarEntry({ name: "f" })];
  it.each([
    [
      `${inflatedBytes} bytes when inflated`,
      [paxEntry({ size: inflatedBytes + 1 }), tarEntry({ name: "a" })],
    ],
    [`${inflatedBytes} bytes when inflated`, sparse(inflatedBytes + 1)],
    [
      `${inflatedBytes} bytes when inflated`,
      [...sparse(inflatedBytes), tarEntry({ name: "b", type: "1", link: "a" })],
    ],
    [`${ratio} to 1`, [tarEntry({ name: "a", size: ratioFreeBytes })]],
    [`${nameBytes} bytes`, [paxEntry({ path: "n".repeat(nameBytes + 1) }), tarEntry({ name: "a" })]],
    [
      `${nameBytes} bytes`,
      [cpioEntry({ name: "a", mode: 0o120755, size: 2 * nameBytes }), Buffer.alloc(512)],
    ],
    [`${tarHeaderBytes} bytes`, [tarEntry({ name: "x", type: "x", size: tarHeaderBytes + 1 })]],
    [`${totalNameBytes} bytes of names`, [0, 1, 2, 3, 4].flatMap(deep)],
  ])("%s", async (limit, entries) => {
    await expect(open(gzipSync(Buffer.concat(entries)))).rejects.toThrow(`past the limit of ${limit}`);
  });

  it.each([tarOf(FILES), cpioOf(FILES)])(
    "counts its entries with those of the archives around it",
    async (bytes) => {
      const nesting = outermost("a");
      nesting.usage.entries = ZIP_LIMITS.entries - 3;
      await expect(openSequential(bufferSource(bytes), nesting)).rejects.toThrow(
        `${ZIP_LIMITS.entries} entries`,
      );
    },
  );
});

describe("with any fields", () => {
  const text = fc.oneof(
    fc.constantFrom("a", "a/b", "../a", "", ".", "a/", "0", "-1", "512", "1\n0\n1\n"),
    fc.string(),
  );
  const keys = ["path", "linkpath", "size", "GNU.sparse.major", "GNU.sparse.realsize", "GNU.sparse.name"];
  const fields = { name: text, data: text, link: text, type: fc.constantFrom(..."0001257LKxgSV") };
  const tar = fc
    .array(
      fc.oneof(fc.record(fields).map(tarEntry), fc.dictionary(fc.constantFrom(...keys), text).map(paxEntry)),
    )
    .map((entries) => rawTar(...entries));
  const cpio = fc
    .array(fc.tuple(fc.nat(cpioOf(FILES).length - 1), fc.integer({ min: 1, max: 7 })), { maxLength: 3 })
    .map((changes) => changes.reduce((bytes, [at, mask]) => flipped(bytes, at, mask), cpioOf(FILES)));

  it.each([
    ["tar", tar],
    ["cpio", cpio],
  ])(
    "a %s archive gives a tree or an input error, the same whether or not it is compressed",
    async (_, archives) => {
      const outcome = (bytes) =>
        unpacked(bytes, "a.tar").catch((error) =>
          error instanceof InputError ? error.message : Promise.reject(error),
        );
      await fc.assert(
        fc.asyncProperty(archives, async (bytes) => {
          const [plain, gzipped] = [await outcome(bytes), await outcome(gzipSync(bytes))];
          // A false size is refused as a ratio before the end of the data shows it to be false.
          expect([plain, expect.stringContaining("ratio")]).toContainEqual(gzipped);
        }),
        fuzzing(150),
      );
    },
  );
});
