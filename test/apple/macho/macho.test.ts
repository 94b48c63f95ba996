import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { describeMachO, isMachO, readMachO } from "../../../src/apple/macho/macho.js";
import { bufferSource } from "../../../src/io/byte-source.js";
import { fatFile, JAVA_CLASS, thinHeader } from "../../support/headers.js";
import { tempFolder } from "../../support/temp.js";
import { hasTool } from "../../support/tools.js";

const described = (bytes) => describeMachO((length) => bytes.subarray(0, length));
const slices = { x86_64: thinHeader("dylib", "x86_64"), arm64: thinHeader("dylib", "arm64") };
const staticLibrary = Buffer.from("!<arch>\n".padEnd(64));

describe("Mach-O detection", () => {
  it.each([
    ["executable", "arm64"],
    ["dylib", "x86_64"],
    ["bundle", "i386"],
    ["dsym", "arm64"],
    ["object", "ppc"],
  ])("knows a thin %s for %s", (type, architecture) => {
    expect(described(thinHeader(type, architecture))).toEqual({ type, architectures: [architecture] });
  });

  it.each([false, true])("reads the slices of a fat file (64-bit table: %s)", (wide) => {
    const file = fatFile(slices, { wide });
    expect(described(file)).toEqual({ type: "dylib", architectures: ["arm64", "x86_64"] });
    expect(readMachO(bufferSource(file)).slices).toMatchObject([
      { offset: 16384, size: 32, architecture: "x86_64", header: { is64: true, littleEndian: true } },
      { offset: 32768, size: 32, architecture: "arm64", header: { type: "dylib" } },
    ]);
  });

  it("names arm64e whatever its capability bits", () => {
    const header = thinHeader();
    header.writeUInt32LE(0x80000002, 8);
    expect(described(header).architectures).toEqual(["arm64e"]);
  });

  it("counts a fat static library and a file cut off inside its header", () => {
    expect(described(fatFile({ arm64: staticLibrary }))).toEqual({ type: "other", architectures: ["arm64"] });
    expect(described(thinHeader().subarray(0, 6))).toEqual({ type: "other", architectures: [] });
  });

  it("does not count a Java class or a thin static library", () => {
    expect([JAVA_CLASS, staticLibrary, Buffer.alloc(0)].map(described)).toEqual(Array(3).fill(undefined));
  });

  it.skipIf(!hasTool("file"))("counts what `file` counts", () => {
    const samples = [
      thinHeader(),
      thinHeader("object", "ppc"),
      thinHeader("dsym", "i386"),
      fatFile(slices),
      fatFile({ arm64: staticLibrary }),
      staticLibrary,
      JAVA_CLASS,
    ];
    const cwd = tempFolder({ ...samples });
    const verdicts = Object.keys(samples).map((name) =>
      execFileSync("file", ["--mime-type", "-b", name], { cwd }).includes("application/x-mach-binary"),
    );
    expect(samples.map(isMachO)).toEqual(verdicts);
  });

  it("gives a result for any bytes after a magic number", () => {
    const magic = fc.constantFrom("cffaedfe", "feedface", "cafebabe00000002", "cafebabf00000003");
    const property = fc.property(magic, fc.uint8Array({ maxLength: 200, size: "max" }), (start, rest) => {
      const bytes = Buffer.concat([Buffer.from(start, "hex"), rest]);
      expect(described(bytes).architectures).toHaveLength(readMachO(bufferSource(bytes)).slices.length);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
