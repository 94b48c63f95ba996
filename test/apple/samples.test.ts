import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { embeddedComponents, signatureSizeCounter } from "../../src/apple/signature/components.js";
import { designatedRequirement } from "../../src/apple/signature/designated-requirement.js";
import { reasonOf } from "../../src/apple/support/invalid-code.js";
import { childrenOf, readDer } from "../../src/apple/trust/der.js";
import { verify } from "../../src/index.js";
import { bufferSource } from "../../src/io/byte-source.js";
import { fuzzing } from "../support/fuzz.js";
import { BINARY, XCFRAMEWORK } from "../support/samples.js";
import { flipped, under, without } from "../support/signed.js";
import { tempFolder } from "../support/temp.js";
import { signaturesOf, verified } from "../support/verify.js";
import { zipOf } from "../support/zip.js";

const binary = BINARY.read();
const xcframework = XCFRAMEWORK.read();
const HEADER = "ios-arm64/TSBackgroundFetch.framework/Headers/TSBackgroundFetch.h";
const inPlace = (files) => under("A.xcframework", files);

test("a Developer ID executable is valid by its timestamp, though its certificate has expired", async () => {
  const { signatures, findings } = await verify([BINARY.path], { teamId: BINARY.teamId, codesign: "never" });
  expect(findings).toEqual([]);
  expect(signatures).toMatchObject([
    {
      path: "term-size",
      status: "valid",
      teamId: BINARY.teamId,
      authority: [
        "Developer ID Application: Node.js Foundation (HX7739G8FX)",
        "Developer ID Certification Authority",
        "Apple Root CA",
      ],
      timestamp: "2020-01-30T10:29:23.000Z",
      revocation: "unchecked",
    },
  ]);
});

test("an xcframework is valid, and each of its frameworks has a verdict of its own", async () => {
  const { signatures, findings } = await verify([XCFRAMEWORK.path], { codesign: "never" });
  expect(findings.map(({ rule }) => rule)).toEqual(["xcframework-slice"]);
  expect(signatures).toMatchObject([
    { status: "valid", teamId: XCFRAMEWORK.teamId, timestamp: "2024-09-25T13:53:52.000Z" },
  ]);
  // The id in brackets in an Apple Development name is not the team.
  expect(signatures[0].nested.map(({ status, teamId }) => [status, teamId])).toEqual([
    ["valid", XCFRAMEWORK.teamId],
    ["valid", XCFRAMEWORK.teamId],
    ["adhoc", undefined],
  ]);
});

test.each([
  ["removed", without(xcframework, "_CodeSignature/CodeRequirements-1")],
  [
    "swapped for another bundle's",
    {
      ...xcframework,
      "_CodeSignature/CodeRequirements-1":
        xcframework["ios-arm64/TSBackgroundFetch.framework/_CodeSignature/CodeRequirements-1"],
    },
  ],
])("the SHA-256 code directory cannot be %s", async (_, files) => {
  expect((await verified(inPlace(files))).messages).toContain(
    "A.xcframework has an invalid signature: the code directories are not those that were signed",
  );
});

describe("no change to a signed byte yields valid", () => {
  const rangeOf = (whole, part) => ({ min: whole.indexOf(part), max: whole.indexOf(part) + part.length - 1 });
  const anywhereIn = (ranges) => fc.oneof(...ranges.map((range) => fc.noBias(fc.integer(range))));
  const mask = fc.noBias(fc.integer({ min: 1, max: 255 }));

  /** The certificates, signed attributes and signature of a CMS, and the same with the content for its timestamp. */
  function signedParts(message) {
    const inside = (element) => childrenOf(element, element.tag);
    const [, , payload, certificates, signers] = inside(inside(inside(message)[1])[0]);
    const [, , , attributes, , signature, unsigned] = inside(inside(signers)[0]);
    const content = inside(payload).slice(1).flatMap(inside);
    const token = unsigned && inside(inside(inside(unsigned)[0])[1])[0];
    return [
      ...[...inside(certificates).map((it) => inside(it)[0]), attributes, signature, ...content].map(
        ({ content: bytes }) => bytes,
      ),
      ...(token ? signedParts(token) : []),
    ];
  }

  test("of a binary", async () => {
    const start = binary.lastIndexOf(Buffer.from("fade0cc0", "hex"));
    const blobs = Array.from({ length: binary.readUInt32BE(start + 8) }, (_, row) => {
      const at = start + binary.readUInt32BE(start + 16 + row * 8);
      return binary.subarray(at, at + binary.readUInt32BE(at + 4));
    });
    const parts = [...blobs.slice(0, -1), ...signedParts(readDer(blobs.at(-1), 8))];
    const ranges = [
      { min: 0, max: 2047 },
      { min: 0, max: start - 1 },
      ...parts.map((it) => rangeOf(binary, it)),
    ];
    const statuses = async (tool) => (await signaturesOf({ tool })).map(({ status }) => status);
    expect(await statuses(binary)).toEqual(["valid"]);
    const property = fc.asyncProperty(anywhereIn(ranges), mask, async (offset, bits) => {
      expect(await statuses(flipped(binary, offset, bits))).not.toContain("valid");
    });
    await fc.assert(property, fuzzing(600));
  });

  test("of an xcframework", async () => {
    const places = Object.entries(xcframework).flatMap(([path, bytes]) => {
      const parts = path === "_CodeSignature/CodeSignature" ? signedParts(readDer(bytes)) : [bytes];
      const ranges = parts.filter((it) => it.length > 0).map((it) => rangeOf(bytes, it));
      const weight = path.startsWith("_CodeSignature/") ? 6 : 1;
      return ranges.length > 0 ? { arbitrary: fc.tuple(fc.constant(path), anywhereIn(ranges)), weight } : [];
    });
    const statuses = async (files) => (await signaturesOf(inPlace(files))).map(({ status }) => status);
    expect(await statuses(xcframework)).toEqual(["valid"]);
    const property = fc.asyncProperty(fc.oneof(...places), mask, async ([path, offset], bits) => {
      const files = { ...xcframework, [path]: flipped(xcframework[path], offset, bits) };
      expect(await statuses(files)).not.toContain("valid");
    });
    await fc.assert(property, fuzzing(150));
  });
});

describe.runIf(process.platform === "darwin")("Apple's codesign", () => {
  const options = { codesign: "always" };

  test.each([BINARY, XCFRAMEWORK])("accepts $path, and sees the same signer", async ({ path, teamId }) => {
    const [signature] = (await verify([path], options)).signatures;
    expect(signature).toMatchObject({
      status: "valid",
      codesign: {
        accepted: true,
        teamId,
        authority: signature.authority,
        entitlements: signature.entitlements,
      },
    });
  });

  test("accepts what is unpacked from a zip", async () => {
    const folder = tempFolder({ "A.zip": await zipOf(inPlace(xcframework)) });
    const { signatures } = await verify([join(folder, "A.zip")], options);
    expect(signatures).toMatchObject([{ status: "valid", codesign: { accepted: true } }]);
  });

  test.each([
    ["a changed page", { tool: flipped(binary, 0x2000) }],
    ["appended data", { tool: Buffer.concat([binary, Buffer.from("more")]) }],
    ["a changed header", inPlace({ ...xcframework, [HEADER]: "changed" })],
    ["a missing header", inPlace(without(xcframework, HEADER))],
    ["an added file", inPlace({ ...xcframework, added: "added" })],
  ])("rejects %s, as we do", async (_, files) => {
    const { signature } = await verified(files, options);
    expect(signature).toMatchObject({ status: "invalid", codesign: { accepted: false } });
  });
});

describe("a designated requirement that Apple's tool compiled", () => {
  const start = binary.lastIndexOf("fade0cc0", undefined, "hex");
  const set = embeddedComponents(bufferSource(binary), start, binary.length, signatureSizeCounter()).get(2);

  test("reads as its text", () => {
    expect(designatedRequirement(set)).toBe(
      'identifier "term-size" and anchor apple generic and certificate 1[field.1.2.840.113635.100.6.2.6] exists' +
        " and certificate leaf[field.1.2.840.113635.100.6.1.13] exists" +
        ` and certificate leaf["subject.OU"] = "${BINARY.teamId}"`,
    );
  });

  test("gives text, nothing or a reason when any byte is changed", () => {
    const change = fc.tuple(fc.nat(set.length - 1), fc.integer({ min: 1, max: 255 }));
    const read = (bytes) => {
      try {
        return designatedRequirement(bytes);
      } catch (error) {
        return reasonOf(error);
      }
    };
    fc.assert(
      fc.property(change, ([offset, mask]) => {
        expect(() => read(flipped(set, offset, mask))).not.toThrow();
      }),
      fuzzing(1000),
    );
  });
});
