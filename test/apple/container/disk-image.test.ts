import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src/model/errors.js";
import { identity } from "../../support/audit.js";
import { TEAM } from "../../support/authority.js";
import { diskImageOf, ticketOf } from "../../support/containers.js";
import { fuzzing } from "../../support/fuzz.js";
import { flipped } from "../../support/signed.js";
import { signaturesOf, verified } from "../../support/verify.js";

/** Real images begin with their first compressed block, which may look like a file of that format. */
const DATA = Buffer.alloc(3000, "BZh91AY&SY");
const SIGNED = diskImageOf(DATA, { identity });
const check = (bytes, options) => verified({ "a.dmg": bytes }, { input: "a.dmg", ...options });

test("a signed image is valid, and its files are named as not checked", async () => {
  const { signature, rules, notChecked } = await check(SIGNED, { teamId: TEAM, notarizable: true });
  expect(signature).toMatchObject({ path: "a.dmg", kind: "disk-image", status: "valid", teamId: TEAM });
  expect(rules).toEqual(["unopened-container"]);
  expect(notChecked).toContain("the files inside disk images: a.dmg");
});

test.each([
  ["download", "download", Buffer.alloc(600, "any data")],
  ["in/image", "in", DATA],
])("an image is known without its suffix: %s", async (path, input, data) => {
  const { signature } = await verified({ [path]: diskImageOf(data, { identity: "adhoc" }) }, { input });
  expect(signature).toMatchObject({ kind: "disk-image", status: "adhoc" });
});

test("an unsigned image fails --team-id", async () => {
  const { signature, findings } = await check(diskImageOf(DATA), { teamId: TEAM });
  expect(signature.status).toBe("unsigned");
  expect(findings).toContainEqual(expect.objectContaining({ rule: "unexpected-signer", severity: "error" }));
});

test.each([
  ["the disk image is not the one that was signed", flipped(SIGNED, 2999)],
  ["trailer is not the one that was signed", flipped(SIGNED, -20)],
  ["trailer is not the one that was signed", diskImageOf(DATA, { identity, bundleParts: [] })],
  [
    "does not lie where the image's trailer says",
    Buffer.concat([SIGNED.subarray(0, -512), Buffer.of(0), SIGNED.subarray(-512)]),
  ],
])("an image is invalid: %s", async (reason, bytes) => {
  expect((await check(bytes)).signature).toMatchObject({
    status: "invalid",
    reason: expect.stringContaining(reason),
  });
});

test("no changed byte crashes, and none of the data, the trailer or the code directory leaves it valid", async () => {
  const bytes = diskImageOf(DATA, { identity, ticket: (cdhash) => ticketOf([cdhash]) });
  const directory = bytes.indexOf("fade0c02", "hex");
  const ranges = [
    [0, DATA.length],
    [directory, directory + bytes.readUInt32BE(directory + 4)],
    [bytes.length - 512, bytes.length],
  ];
  const offset = fc.oneof(
    ...[...ranges, [DATA.length, bytes.length]].map(([min, end]) => fc.integer({ min, max: end - 1 })),
  );
  await fc.assert(
    fc.asyncProperty(offset, fc.integer({ min: 1, max: 255 }), async (at, mask) => {
      // Without its trailer, the file is a damaged bzip2 file.
      const [signature] = await signaturesOf({ "a.dmg": flipped(bytes, at, mask) }).catch((error) =>
        error instanceof InputError ? [] : Promise.reject(error),
      );
      const isSigned = ranges.some(([start, end]) => at >= start && at < end);
      expect(isSigned && signature?.status).not.toBe("valid");
    }),
    fuzzing(80),
  );
});
