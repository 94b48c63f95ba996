import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { AFTER, auditOf, BEFORE, faults, identity } from "../../support/audit.js";
import { diskImageOf } from "../../support/containers.js";
import { app, flipped, machO, under } from "../../support/signed.js";
import { tarOf } from "../../support/tar.js";
import { verified } from "../../support/verify.js";
import { rawZip } from "../../support/zip.js";

const tool = machO({ identity });
const bytes = (text) => Buffer.from(text.padEnd(600, "\0"), "latin1");
const ENCRYPTED = bytes("encrcdsa");
const UNREAD = [
  ["a 7z archive", "a.7z", bytes("7z\xbc\xaf\x27\x1c")],
  ["a rar archive", "a.bin", bytes("Rar!\x1a\x07\x01")],
  ["a xip archive", "a.xip", bytes("xar!")],
  ["an asar archive", "a.asar", bytes('\x04\0\0\0____________{"files":{')],
  ["a Zstandard file", "a.tar.zst", bytes("\x28\xb5\x2f\xfd")],
  ["a raw, sparse or truncated disk image", "a.dmg", bytes("raw")],
  ["a raw, sparse or truncated disk image", "bzip2.dmg", bytes("BZh91AY&SY")],
];
const appWith = (files) => under("A.app", app("A", { identity, files: under("Resources", files) }));

test.each(UNREAD)(
  "warns of %s beside code, and names it when it is refused",
  async (format, name, content) => {
    const { findings, notChecked } = await verified({ tool, [name]: content });
    expect(findings).toMatchObject([
      {
        rule: "unopened-container",
        severity: "warning",
        path: name,
        message: expect.stringContaining(format),
      },
    ]);
    expect(notChecked).toContain(`archives in a format that is not read: ${name}`);
    await expect(verified({ [name]: content }, { input: name })).rejects.toThrow(`it is ${format}`);
  },
);

test("names an encrypted image, which is a failure when it is all there is", async () => {
  const beside = await verified({ tool, "a.dmg": ENCRYPTED });
  expect(beside).toMatchObject({
    messages: [expect.stringContaining("a.dmg is an encrypted disk image")],
    failures: [],
  });
  const alone = await verified({ "a.dmg": ENCRYPTED }, { input: "a.dmg" });
  expect(alone).toMatchObject({
    rules: ["unopened-container"],
    failures: [{ message: expect.stringContaining("encrypted") }],
  });
});

test("warns of an archive in a bundle only where notarization is checked", async () => {
  const locked = rawZip([{ name: "secret", flags: 1 }]);
  const files = appWith({ "a.7z": UNREAD[0][2], "b.zip": locked });
  const plain = await verified(files);
  expect(plain.rules).toEqual([]);
  expect(plain.notChecked.join()).toMatch(
    /inside bundles.*Resources\/a\.7z, A\.app\/Contents\/Resources\/b\.zip/,
  );
  expect(await verified(files, { notarizable: true })).toMatchObject({
    messages: [
      expect.stringContaining("a 7z archive"),
      expect.stringContaining("not be opened: secret is encrypted"),
    ],
    failures: [],
  });
});

test("passes over files that only look like archives", async () => {
  const files = {
    "a.1.gz": gzipSync("manual"),
    "b.txt": "BZh9 is text",
    "c.txt": "AA01 is text",
    "d.txt": "070707",
  };
  const { rules, notChecked } = await verified(appWith(files));
  expect([rules, notChecked.filter((it) => it.includes("archives"))]).toEqual([[], []]);
});

test("warns in a signed audit", async () => {
  const report = await auditOf({ ...AFTER, "a.dmg": diskImageOf(Buffer.alloc(600), { identity }) });
  expect(faults(report)).toEqual(["unopened-container a.dmg"]);
  expect(report.notChecked).toContain("the files inside disk images: a.dmg");
});

test("leaves an unsigned audit to name what the signer does not open", async () => {
  const report = await auditOf({ ...BEFORE, "b.tgz": gzipSync(tarOf({ tool })), "c.dmg": ENCRYPTED });
  expect(report.findings).toEqual([]);
  expect(report.notChecked).toContainEqual(expect.stringMatching(/signer does not open.*: b\.tgz, c\.dmg$/));
});

test("inflates only the start of a gzip file to see what it holds", async () => {
  // The checksum at its end is wrong, which inflating all of it would show.
  const packed = flipped(gzipSync(tarOf({ tool, more: "x".repeat(4096) }), { level: 0 }), -5);
  expect((await auditOf({ ...BEFORE, packed })).notChecked.join()).toMatch(/signer does not open.*: packed$/);
});
