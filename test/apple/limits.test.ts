// An input that exceeds a limit must get a verdict or an error, even in a process with little memory.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { crc32, deflateRawSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import * as limits from "../../src/apple/support/limits.js";
import { encodeDer } from "../../src/apple/trust/der.js";
import { ZIP_LIMITS } from "../../src/io/limits.js";
import { testAuthority } from "../support/authority.js";
import { cliInSmallHeap } from "../support/cli.js";
import { plist } from "../support/plist.js";
import { framework, machO, sealed, under } from "../support/signed.js";
import { tempFolder, writeFiles } from "../support/temp.js";
import { rawZip } from "../support/zip.js";

const identity = "adhoc";
const { developer } = testAuthority();
const over = (limit, text = "a") => text.repeat(limit + 1);
const detached = (parts) => ({
  ...sealed({ "Info.plist": plist({}) }, { identity }),
  ...under("_CodeSignature", parts),
});
const withInfo = (bytes) => sealed({ "Info.plist": Buffer.from(bytes) }, { identity });
const asking = (requirement) =>
  framework("A", { identity, files: { b: machO({ identity }) }, nested: { b: requirement } });

/** Returns a signed file with `size` extra bytes, so that `edit` can declare a part of that size. */
function padded(size, edit) {
  const bytes = Buffer.concat([machO({ identity, size: 256 }), Buffer.alloc(size)]);
  bytes.writeUInt32LE(bytes.length - 256, 68);
  edit(bytes);
  return { A: bytes };
}

/** Returns a binary plist whose root holds the first of `arrays`. Each array lists the positions of others. */
function sharing(arrays) {
  const objects = [
    [0xd1, 1, 2],
    [0x51, 0x61],
    ...arrays.map((items) => [0xa0 + items.length, ...items.map((n) => n + 2)]),
  ];
  let end = 8;
  const offsets = objects.map(({ length }) => (end += length) - length);
  const trailer = Object.assign(Buffer.alloc(32), { 6: 1, 7: 1, 15: objects.length, 31: end });
  return Buffer.concat([Buffer.from("bplist00"), Buffer.from([...objects.flat(), ...offsets]), trailer]);
}

function nestedDer(depth) {
  let bytes = encodeDer(0x30);
  while (depth--) bytes = encodeDer(0x30, bytes);
  return encodeDer(0x31, encodeDer(0x30, encodeDer(0x0c), bytes));
}

const run = (files) =>
  cliInSmallHeap(["verify", tempFolder(under("A.framework", files)), "--codesign", "never"]);

const VERDICTS = [
  [
    "bytes of signatures",
    () => padded(limits.MAX_SIGNATURE_BYTES, (it) => it.writeUInt32BE(limits.MAX_SIGNATURE_BYTES + 1, 260)),
  ],
  ["more than 64 parts", () => padded(0, (it) => it.writeUInt32BE(0xffffffff, 264))],
  [
    "load commands have more than",
    () =>
      padded(limits.MAX_LOAD_COMMAND_BYTES, (it) => it.writeUInt32LE(limits.MAX_LOAD_COMMAND_BYTES + 1, 20)),
  ],
  [
    "CMS signature is malformed: it has more than",
    () => detached({ CodeSignature: over(limits.MAX_MESSAGE_BYTES) }),
  ],
  [
    "CMS signature is malformed: it is nested too deeply",
    () => detached({ CodeSignature: Buffer.alloc(100_000, "3080", "hex") }),
  ],
  [
    "more than 32 certificates",
    (signer = developer()) =>
      sealed(
        { "Info.plist": plist({}) },
        { identity: { ...signer, chain: Array(33).fill(signer.certificate) } },
      ),
  ],
  [
    "entitlements have more than",
    () => framework("A", { identity, room: 2e6, entitlements: { a: over(limits.MAX_MESSAGE_BYTES) } }),
  ],
  [
    "entitlements is malformed: it is nested too deeply",
    () => framework("A", { identity, derEntitlements: nestedDer(100) }),
  ],
  ["Info.plist is malformed: it is nested too deeply", () => withInfo(over(100_000, "<array>"))],
  ["more than 600000 values", () => withInfo(`<array>${over(limits.MAX_PLIST_VALUES, "<true/>")}`)],
  [
    "it has more than 600000 values",
    () => withInfo(`<string>${over(limits.MAX_PLIST_VALUES, "&lt;")}</string>`),
  ],
  [
    "more than 16384 parts",
    () => detached({ CodeSignature: encodeDer(0x30, Buffer.alloc(1e6, "0500", "hex")) }),
  ],
  ["or holds itself", () => withInfo(sharing([[0]]))],
  [
    "has more than 600000 values",
    () => withInfo(sharing([...Array.from({ length: 40 }, (_, n) => [n + 1, n + 1]), []])),
  ],
  ["more than 16384 characters", () => asking(over(limits.MAX_REQUIREMENT_LENGTH))],
  ["nested code is malformed: it is nested too deeply", () => asking(over(10_000, "("))],
  [
    "patterns have more than",
    () => framework("A", { identity, rules: { [over(limits.MAX_PATTERN_LENGTH)]: true } }),
  ],
];

describe("a verdict says", () => {
  let result;
  beforeAll(async () => {
    const cwd = mkdtempSync(join(tmpdir(), "audit-limits-"));
    VERDICTS.forEach(([, files], index) => writeFiles(cwd, under(`${index}/A.framework`, files())));
    result = await cliInSmallHeap(["verify", ...Object.keys(VERDICTS), "--codesign=never", "--format=json"], {
      cwd,
    });
    return () => rmSync(cwd, { recursive: true });
  });

  test.each(VERDICTS.map(([reason], index) => [reason, String(index)]))("%s", (reason, input) => {
    expect(result).toMatchObject({ exitCode: 1, stderr: "" });
    const errors = JSON.parse(result.stdout).findings.filter(
      (it) => it.archive === input && it.severity === "error",
    );
    expect(errors.flatMap(({ message, notes }) => [message, ...notes]).join("\n")).toContain(reason);
  });
});

test("a pattern that would make a backtracking engine hang is matched", async () => {
  const rules = { "^.*": true, "^(a*)*(a*)*b$": { omit: true, weight: 2 } };
  const { stdout } = await run({ ...framework("A", { identity, rules }), [over(200)]: "" });
  expect(stdout).toContain("a was added");
});

test.each([
  ["lie too deep", 17, false],
  ["each name all those inside them, which would double the work at each level", 15, true],
])("bundles that %s are refused", async (_, depth, namesAll) => {
  const files = {};
  for (let level = 0; level < depth; level++) {
    const inside = Array.from({ length: namesAll ? depth - level - 1 : 0 }, (__, n) =>
      "b.xcframework/".repeat(n + 1),
    );
    const AvailableLibraries = inside.map((LibraryPath) => ({ LibraryIdentifier: ".", LibraryPath }));
    files[`${"b.xcframework/".repeat(level + 1)}Info.plist`] = plist({ AvailableLibraries });
  }
  expect(await run(files)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("limit of 16 bundles inside bundles"),
  });
});

async function verifyCopies(length, data) {
  const shared = { packed: deflateRawSync(data), crc: crc32(data), size: data.length };
  const entries = Array.from({ length }, (_, n) => ({ name: `${n}`, ...shared }));
  const zip = join(tempFolder({ "a.zip": rawZip(entries) }), "a.zip");
  return cliInSmallHeap(["verify", zip]);
}

test("more bundles and binaries than can be reported on are refused", async () => {
  expect(await verifyCopies(limits.MAX_CODE_VERIFIED + 1, machO({}))).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(`limit of ${limits.MAX_CODE_VERIFIED} bundles and binaries`),
  });
});

test("more entitlements than can be reported on are refused", async () => {
  const data = machO({ identity, room: 1e6, entitlements: { a: "a".repeat(900_000) } });
  expect(await verifyCopies(200, data)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(`limit of ${limits.MAX_VERDICT_BYTES} bytes of verdicts`),
  });
});

test("a zip in which too much cannot be read is refused", async () => {
  expect(await verifyCopies(ZIP_LIMITS.corruptFiles + 1, "PK\x03\x04")).toMatchObject({
    exitCode: 2,
    stdout: "",
    stderr: expect.stringMatching(/^error: .*truncated.*\n$/),
  });
});
