import fc from "fast-check";
import { expect, test } from "vitest";
import { forbiddenAttribute } from "../../../src/tree/apple-double.js";
import { appleAuthority } from "../../support/authority.js";
import { fuzzing } from "../../support/fuzz.js";
import { app, flipped, machO, under } from "../../support/signed.js";
import { verified } from "../../support/verify.js";
import { zipOf } from "../../support/zip.js";

const identity = appleAuthority().developer();
const anApp = (files) => under("A.app", app("A", { identity, files }));
const signed = { ...anApp({ "Resources/a": "a" }), tool: machO({ identity }) };

/** An AppleDouble file as macOS writes it: Finder information, other attributes, and then the resource fork. */
function appleDouble({ finderInfo = "", fork = "" } = {}) {
  const info = Buffer.concat([Buffer.concat([Buffer.from(finderInfo)], 34), Buffer.from("ATTR quarantine")]);
  const head = Buffer.alloc(50);
  head.writeUInt32BE(0x00051607);
  head.writeUInt16BE(2, 24);
  [9, 50, info.length, 2, 50 + info.length, fork.length].forEach((word, n) =>
    head.writeUInt32BE(word, 26 + 4 * n),
  );
  return Buffer.concat([head, info, Buffer.from(fork)]);
}

const zippedWith = async (path, bytes) =>
  verified({ "a.zip": await zipOf({ ...signed, [`__MACOSX/${path}`]: bytes }) }, { input: "a.zip" });

test.each([
  ["A.app/Contents/Resources/._a", { finderInfo: "TEXT" }, "Finder information"],
  ["A.app/Contents/MacOS/._A", { fork: "icon" }, "a resource fork"],
  ["._A.app", { finderInfo: "\0\0\0\0\0\0\0\0 " }, "Finder information"],
  ["._tool", { fork: "icon" }, "a resource fork"],
])("attributes in __MACOSX/%s are a warning that says when they matter", async (path, attributes, what) => {
  expect(await zippedWith(path, appleDouble(attributes))).toMatchObject({
    signatures: [{ status: "valid" }, { status: "valid" }],
    findings: [
      {
        rule: "macos-detritus",
        severity: "warning",
        message: expect.stringContaining(`has ${what} for 1 file`),
        notes: [expect.stringMatching(/^when: .*Finder or `ditto`/), expect.stringMatching(/^file: /)],
      },
    ],
  });
});

test.each([
  ["other attributes", "A.app/Contents/Resources/._a", appleDouble()],
  ["a plain folder's", "A.app/Contents/._Resources", appleDouble({ finderInfo: "TEXT" })],
  ["a file that is cut short", "._tool", appleDouble({ finderInfo: "TEXT" }).subarray(0, 30)],
])("a Mac does not mind %s", async (_, path, bytes) => {
  expect((await zippedWith(path, bytes)).rules).toEqual([]);
});

test("a damaged AppleDouble file is read without an error", () => {
  const whole = appleDouble({ fork: "icon" });
  const offset = fc.nat(whole.length - 1);
  fc.assert(
    fc.property(offset, fc.nat(255), offset, (at, mask, length) => {
      expect(() => forbiddenAttribute(flipped(whole, at, mask).subarray(0, length))).not.toThrow();
    }),
    fuzzing(500),
  );
});

test("nothing restores attributes from a __MACOSX folder that is already unpacked", async () => {
  expect((await verified({ ...signed, "__MACOSX/._tool": appleDouble({ fork: "icon" }) })).rules).toEqual([]);
});

test.each([
  ["caf\u00e9", "cafe\u0301"],
  ["cafe\u0301", "caf\u00e9"],
])("a name in another Unicode form than the seal's is a warning (case %#)", async (sealedAs, storedAs) => {
  const files = anApp({ [sealedAs]: "a" });
  const renamed = Object.entries(files).map(([path, file]) => [path.replace(sealedAs, storedAs), file]);
  expect((await verified({ "a.zip": await zipOf(files) })).rules).toEqual([]);
  expect(await verified({ "a.zip": await zipOf(Object.fromEntries(renamed)) })).toMatchObject({
    signature: { status: "valid" },
    findings: [
      {
        rule: "broken-seal",
        severity: "warning",
        notes: [expect.stringMatching(/^when: .*`unzip`/), `file: Contents/${storedAs}`],
      },
    ],
  });
});
