import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readContents } from "../../src/archive/contents.js";
import { bufferSource } from "../../src/io/byte-source.js";
import { ZIP_LIMITS } from "../../src/io/limits.js";
import { InputError } from "../../src/model/errors.js";
import { openZip } from "../../src/tree/archive/zip/zip.js";
import { memoryTree } from "../../src/tree/memory.js";
import { fuzzing } from "../support/fuzz.js";
import { fatFile, JAVA_CLASS, thinHeader } from "../support/headers.js";
import { rawZip, zipOf } from "../support/zip.js";

const contentsOf = async (zip, options) => readContents(await openZip(bufferSource(zip), "a.zip"), options);
const kinds = ({ entries }) => Object.fromEntries([...entries].map(([path, { kind }]) => [path, kind]));
const largeTool = Buffer.concat([thinHeader(), randomBytes(1_200_000)]);

describe("reading a tree's contents", () => {
  it.each([false, true])("knows files by content, through zips and jars (quick: %s)", async (quick) => {
    const jar = await zipOf({ "A.class": JAVA_CLASS, "a.class": JAVA_CLASS, "jni.dat": thinHeader("dylib") });
    const files = {
      "vm.snapshot": fatFile({ arm64: thinHeader("dylib") }),
      "fake.dylib": "text",
      link: { link: "vm.snapshot" },
      "in/payload": await zipOf({ tool: largeTool, "lib.jar": jar }),
    };
    const contents = await contentsOf(await zipOf(files), { quick });
    expect(kinds(contents)).toEqual({
      "vm.snapshot": "binary",
      "fake.dylib": "file",
      link: "link",
      "in/payload": "zip",
      "in/payload/tool": "binary",
      "in/payload/lib.jar": "zip",
      "in/payload/lib.jar/A.class": "file",
      "in/payload/lib.jar/a.class": "file",
      "in/payload/lib.jar/jni.dat": "binary",
    });
    expect(contents.entries.get("vm.snapshot")).toMatchObject({ type: "dylib", architectures: ["arm64"] });
    expect(contents).toMatchObject({ unsafe: [], corrupt: [] });
    expect(await readContents(memoryTree(files), { quick })).toEqual(contents);
  });

  it("checks every CRC unless quick, and still knows a corrupt binary", async () => {
    const zip = rawZip([
      { name: "large", data: largeTool, crc: 1 },
      { name: "small", data: thinHeader(), crc: 1 },
    ]);
    const contents = await contentsOf(zip);
    expect(contents.corrupt.map(({ path }) => path).sort()).toEqual(["large", "small"]);
    expect(kinds(contents)).toEqual({ large: "binary", small: "binary" });
    expect((await contentsOf(zip, { quick: true })).corrupt).toEqual([]);
  });

  it("takes what cannot be read at all for opaque", async () => {
    const cut = (await zipOf({ tool: thinHeader() })).subarray(0, -30);
    const zip = rawZip([
      { name: "cut.zip", data: cut },
      { name: "noise", data: "some text", packed: Buffer.from([0xff, 0xff]) },
    ]);
    const contents = await contentsOf(zip);
    expect(kinds(contents)).toEqual({ "cut.zip": "opaque", noise: "opaque" });
    expect(contents.corrupt).toContainEqual({
      path: "cut.zip",
      reason: expect.stringContaining("truncated"),
    });
  });

  it("finds links that leave, also by way of another link, and names that collide on a Mac", async () => {
    const tree = memoryTree({
      "a/here": { link: ".." },
      "a/inside": { link: "../absent/file" },
      absolute: { link: "/etc" },
      chained: { link: "a/here/.." },
      "b/Tool": "",
      "b/tool": "",
      "e\u0301": "",
      "\u00e9": "",
    });
    const { unsafe } = await readContents(tree);
    expect(Object.fromEntries(unsafe.map(({ path, why }) => [path, why]))).toEqual({
      absolute: "link-escapes",
      chained: "link-escapes",
      "b/tool": "collides",
      "\u00e9": "collides",
    });
  });

  it("enters zips down to the limit, and refuses one more", async () => {
    let zip = rawZip([{ name: "tool", data: thinHeader() }]);
    for (let depth = 0; depth < ZIP_LIMITS.depth; depth++) zip = rawZip([{ name: "z", data: zip }]);
    expect(kinds(await contentsOf(zip))[`${"z/".repeat(ZIP_LIMITS.depth)}tool`]).toBe("binary");
    await expect(contentsOf(rawZip([{ name: "z", data: zip }]))).rejects.toThrow("zips inside zips");
  });

  it("counts inner zips towards one limit", async () => {
    const data = rawZip([{ name: "big", size: 0xf0000000 }]);
    const zip = rawZip(Array.from({ length: 5 }, (_, index) => ({ name: `${index}.zip`, data })));
    await expect(contentsOf(zip)).rejects.toThrow("bytes when inflated");
  });

  it("gives a result or an input error for a zip with any bytes changed", async () => {
    const files = {
      "a/tool": thinHeader(),
      link: { link: "a" },
      "in.zip": rawZip([{ name: "b", data: "b" }]),
    };
    const mtime = new Date(2020, 0);
    const zips = await Promise.all(
      [{}, { compress: false }, { forceZip64Format: true }].map((how) => zipOf(files, { mtime, ...how })),
    );
    const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 6 });
    const property = fc.asyncProperty(fc.constantFrom(...zips), changes, async (zip, edits) => {
      const bytes = Buffer.from(zip);
      for (const [at, value] of edits) bytes[at % bytes.length] = value;
      const outcome = await contentsOf(bytes).catch((error) => error);
      expect(outcome).toSatisfy((value) => value instanceof InputError || "entries" in value);
    });
    await fc.assert(property, fuzzing(300));
  });
});
