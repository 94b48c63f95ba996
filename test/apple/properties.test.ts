// Every parser must give a result or our own error for any bytes. Most inputs are damaged copies of valid
// inputs, because those reach more of a parser than random bytes do.
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSeal } from "../../src/apple/bundle/seal.js";
import { parsePlist } from "../../src/apple/plist/plist.js";
import { parseCodeDirectory } from "../../src/apple/signature/code-directory.js";
import { entitlementsOf } from "../../src/apple/signature/entitlements.js";
import { meetsRequirement } from "../../src/apple/signature/requirement.js";
import { sliceWithoutSignature } from "../../src/apple/signature/slice.js";
import { InvalidCodeError } from "../../src/apple/support/invalid-code.js";
import { compilePattern } from "../../src/apple/support/posix-regex.js";
import { parseCertificate } from "../../src/apple/trust/certificate.js";
import { verifySignedData } from "../../src/apple/trust/cms.js";
import { childrenOf, encodeDer, readDer } from "../../src/apple/trust/der.js";
import { verifyTimestamp } from "../../src/apple/trust/timestamp.js";
import { appleAuthority } from "../support/authority.js";
import { fuzzing } from "../support/fuzz.js";
import { BINARY, XCFRAMEWORK } from "../support/samples.js";
import { blob, fat, framework, machO, under, without, xcframework } from "../support/signed.js";
import { signaturesOf } from "../support/verify.js";

const identity = appleAuthority().developer();
const sample = XCFRAMEWORK.read();
const part = (name) => sample[`_CodeSignature/${name}`];
const DER_ENTITLEMENTS = Buffer.from(
  "7027020101b02230060c01610101ff300b0c016230060c0163020107300b0c0164b00630040c000400",
  "hex",
);
/** A dictionary with a value of each type, as Python's plistlib wrote it. */
const BINARY_PLIST = Buffer.from(
  "62706c6973743030d20102030c51615162a80405060708090a0b09100113ffffffffffffffff140000000000000000800000" +
    "0000000000233fe00000000000006100e941783341c5a1c4c0000000d10d0e51635f10107878787878787878787878787878" +
    "7878080d0f111a1b1d26374043454e51530000000000000101000000000000000f00000000000000000000000000000066",
  "hex",
);

const evenly = (min, max) => fc.noBias(fc.integer({ min, max }));
const patch = fc.oneof(
  fc.uint8Array({ minLength: 1, maxLength: 4 }),
  fc
    .constantFrom("00", "7f", "80", "ff", "00000000", "7fffffff", "ffffffff", "3080", "84ffffffff")
    .map((hex) => Buffer.from(hex, "hex")),
);

/** Generates copies with a few bytes overwritten, added or cut out, inside the given ranges. */
function damaged(bytes, ranges = [[0, bytes.length]]) {
  const offset = fc.oneof(...ranges.map(([start, end]) => evenly(start, end)));
  const edit = fc.tuple(
    offset,
    patch,
    fc.constantFrom(undefined, undefined, undefined, undefined, 0, 16, 1e9),
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce(
        (it, [at, added, removed = added.length]) =>
          Buffer.concat([it.subarray(0, at), added, it.subarray(at + removed)]),
        bytes,
      ),
    );
}

/** Generates copies of ASN.1 with one element dropped, doubled or replaced, and all lengths still right. */
function rearranged(bytes) {
  const paths = (element) => [
    [],
    ...(element.tag & 0x20 ? childrenOf(element, element.tag) : []).flatMap((child, n) =>
      paths(child).map((path) => [n, ...path]),
    ),
  ];
  const rebuild = (element, [index, ...path], change) =>
    index === undefined
      ? change(element)
      : encodeDer(
          element.tag,
          ...childrenOf(element, element.tag).map((it, n) =>
            n === index ? rebuild(it, path, change) : it.raw,
          ),
        );
  const change = fc.oneof(
    fc.constantFrom(
      () => Buffer.alloc(0),
      ({ raw }) => Buffer.concat([raw, raw]),
      ({ tag }) => encodeDer(tag),
    ),
    fc.tuple(fc.nat(255), fc.uint8Array()).map(
      ([tag, content]) =>
        () =>
          encodeDer(tag, content),
    ),
    fc.nat(255).map(
      (tag) =>
        ({ content }) =>
          encodeDer(tag, content),
    ),
  );
  const root = readDer(bytes);
  return fc
    .tuple(fc.noBias(fc.constantFrom(...paths(root))), change)
    .map(([path, it]) => rebuild(root, path, it));
}

const asn1 = (bytes) => fc.oneof(damaged(bytes), rearranged(bytes));
const wordsOf = (...words) => fc.array(fc.constantFrom(...words), { maxLength: 14 });
const anyBytes = fc.uint8Array().map((bytes) => Buffer.from(bytes));

/** Finds an input for which `parse` throws anything but our own error, with that error. */
function crashOf(inputs, parse, numRuns) {
  const property = fc.property(inputs, (input) => {
    try {
      parse(input);
    } catch (error) {
      if (!(error instanceof InvalidCodeError)) throw error;
    }
  });
  return fc.defaultReportMessage(fc.check(property, { ...fuzzing(numRuns), includeErrorInReport: true }));
}

const readCms = (bytes) =>
  verifyTimestamp(verifySignedData("it", bytes, part("CodeDirectory")), { roots: [], fingerprints: [] });
const readEntitlements = (slot) => (bytes) =>
  JSON.stringify(entitlementsOf(new Map([[slot, blob(0, bytes)]])));

test.each([
  ["a code directory", part("CodeDirectory"), damaged, parseCodeDirectory],
  ["a CMS with a timestamp", part("CodeSignature"), asn1, readCms],
  ["a certificate", identity.certificate, asn1, (bytes) => parseCertificate(readDer(bytes))],
  ["DER entitlements", DER_ENTITLEMENTS, asn1, readEntitlements(7)],
  ["an XML plist", sample["Info.plist"], damaged, (bytes) => parsePlist("it", bytes)],
  ["a binary plist", BINARY_PLIST, damaged, readEntitlements(5)],
  ["a seal", part("CodeResources"), damaged, parseSeal],
])("%s", (_, good, damage, parse) => {
  expect(parse(good)).toBeDefined();
  expect(crashOf(fc.oneof({ arbitrary: damage(good), weight: 9 }, anyBytes), parse, 400)).toBeUndefined();
});

test("an XML plist of any tags", () => {
  const tags = ["plist", "dict", "array", "key", "string", "data", "date", "real"].flatMap((it) => [
    `<${it}>`,
    `</${it}>`,
    `<${it}/>`,
  ]);
  const xml = wordsOf(...tags, "<![CDATA[", "]]>", "<!--", "-->", "&#x110000;", "&#0;", "&", "1");
  const parse = (words) => parsePlist("it", Buffer.from(`<dict><key/>${words.join("")}`));
  expect(crashOf(xml, parse, 1000)).toBeUndefined();
});

test("a requirement", () => {
  const words = `and or ! ( ) [ ] = < >= ~ * anchor apple generic certificate leaf root -1 1e9 subject.CN field.1.2 info
    entitlement identifier cdhash H"00" H" "a" "\\ 0x61 exists absent timestamp trusted always notarized /* */ __proto__`;
  const text = fc.oneof(
    wordsOf(...words.split(/\s+/)).map((it) => it.join(" ")),
    fc.string(),
  );
  expect(
    crashOf(text, (it) => meetsRequirement(it, sliceWithoutSignature(), new Map([["a", "a"]])), 1000),
  ).toBeUndefined();
});

test("a seal's pattern is refused, or matches what JavaScript's engine matches", () => {
  const pattern = wordsOf(..."aab/.^$*+|()", "\\.", "[ab]", "[^/]", "[a-c]", "a?", "(a|b)", "(.*/)?").map(
    (it) => it.join(""),
  );
  const names = fc.array(fc.string({ unit: fc.constantFrom(..."abc./"), maxLength: 6 }));
  const compare = ([source, texts]) => {
    const matches = compilePattern(source);
    // JavaScript refuses to repeat an anchor or a repetition.
    if (/[*+?^$][*+]/.test(source)) return;
    expect(texts.map(matches)).toEqual(texts.map((text) => new RegExp(source).test(text)));
  };
  expect(crashOf(fc.tuple(pattern, names), compare, 1000)).toBeUndefined();
});

test("a Mach-O file's headers and blobs", async () => {
  const signing = {
    identity,
    size: 256,
    digests: ["sha1", "sha256"],
    entitlements: { a: true },
    derEntitlements: DER_ENTITLEMENTS,
  };
  const thin = machO(signing);
  const real = BINARY.read();
  const signature = real.lastIndexOf(Buffer.from("fade0cc0", "hex"));
  const files = fc.oneof(
    damaged(thin, [
      [4, 72],
      [256, 330],
      [256, 1200],
    ]),
    damaged(machO({ ...signing, identity: "adhoc" }), [[256, 1200]]),
    damaged(fat(thin, machO({ ...signing, architecture: "x86_64" })), [
      [3, 48],
      [4096, 4168],
    ]),
    damaged(real, [
      [4, 2400],
      [signature, signature + 200],
    ]),
  );
  const property = fc.asyncProperty(files, async (tool) => {
    for (const { status, faults, slices } of await signaturesOf({ tool })) {
      expect(faults.length > 0 || slices.some(({ fault }) => fault)).toBe(status === "invalid");
    }
  });
  await fc.assert(property, fuzzing(600));
});

test("a bundle with any of its files dropped, or turned into links and folders", async () => {
  const library = framework("A", { identity, size: 256, versioned: true, files: { a: "a" } });
  const files = xcframework("A", { macos: library }, { identity });
  const target = fc.constantFrom("..", "../..", ".", "/", "A", "Current", "Info.plist");
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(files)),
    fc.nat(2),
    target,
    async (path, how, link) => {
      fc.pre(files[path].link !== link);
      const changed = { ...without(files, path), ...[{}, { [path]: { link } }, { [`${path}/a`]: "" }][how] };
      const [{ status }] = await signaturesOf(under("A.xcframework", changed));
      expect(status).not.toBe("valid");
    },
  );
  await fc.assert(property, fuzzing(200));
});
