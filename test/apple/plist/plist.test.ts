import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePlist } from "../../../src/apple/plist/plist.js";
import { toEntitlements } from "../../../src/apple/signature/entitlements.js";
import { plist } from "../../support/plist.js";
import { hasTool } from "../../support/tools.js";

const read = (bytes, options) => toEntitlements(parsePlist("it", Buffer.from(bytes), options));
const valueOf = (xml) => read(`<plist><dict><key>a</key>${xml}</dict></plist>`).a;

test.each([
  ["<string> a\r\n</string>", " a\r\n"],
  ["<string>&lt;&#65;&#x1F600;&amp;lt;</string>", "<A\u{1F600}&lt;"],
  ["<string>a<![CDATA[<&]]>b</string>", "a<&b"],
  ["<string/>", ""],
  ["<!-- <false/> --><true/>", true],
  ["<integer>-3</integer>", -3],
  ["<real>1e3</real>", 1000],
  ["<data>\n\tYQ==\n</data>", "YQ=="],
  ["<date>2024-01-02T03:04:05Z</date>", "2024-01-02T03:04:05.000Z"],
  ["<array><array/><dict/></array>", [[], {}]],
])("%j is read as a Mac reads it", (xml, value) => {
  expect(valueOf(xml)).toEqual(value);
});

test.each([
  ["<string>&own;</string>", "unknown entity"],
  ["<integer>x</integer>", "holds no number"],
  ["<string></data>", "</data> closes <string>"],
  ["", "a value is missing"],
  ["<true/><true/>", "a value has no key"],
])("%j is malformed", (xml, reason) => {
  expect(() => valueOf(xml)).toThrow(reason);
});

test("a byte-order mark and UTF-16 change nothing", () => {
  const text = `\ufeff${plist({ a: "\u00e9" })}`;
  for (const encoding of ["utf8", "utf16le"])
    expect(read(Buffer.from(text, encoding))).toEqual({ a: "\u00e9" });
});

test("the last of two equal keys counts, unless keys must be unique", () => {
  const xml = "<dict><key>a</key><true/><key>a</key><false/></dict>";
  expect(read(xml)).toEqual({ a: false });
  expect(() => read(xml, { uniqueKeys: true })).toThrow("the same key twice");
});

test.runIf(hasTool("python3"))("whatever Python's plistlib writes is read back, in both forms", () => {
  const text = fc.string({ unit: "grapheme", maxLength: 20 });
  const { dict } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text,
      fc.boolean(),
      fc.maxSafeInteger(),
      fc.constant(0.5),
      fc.array(tie("value"), { maxLength: 20 }),
      tie("dict"),
    ),
    dict: fc.dictionary(text, tie("value"), { maxKeys: 5 }),
  }));
  const input = JSON.stringify(fc.sample(dict, { seed: 1, numRuns: 100 }));
  const script = `import json, plistlib, sys
for value in json.load(sys.stdin.buffer):
  for form in plistlib.FMT_XML, plistlib.FMT_BINARY: print(plistlib.dumps(value, fmt=form).hex())`;
  const lines = execFileSync("python3", ["-c", script], { input, encoding: "utf8", maxBuffer: Infinity })
    .trim()
    .split("\n");
  expect(lines.map((hex) => read(Buffer.from(hex, "hex")))).toEqual(
    JSON.parse(input).flatMap((it) => [it, it]),
  );
});
