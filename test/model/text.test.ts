import { expect, test } from "vitest";
import { locate } from "../../src/model/source.js";
import { decodeText, editDistance, nearest } from "../../src/model/text.js";

test.each([
  [Buffer.from("é\n"), "é\n", "utf-8"],
  [Buffer.from("\ufeffab"), "ab", "utf-8-bom"],
  [Buffer.from("\ufeffab", "utf16le"), "ab", "utf-16"],
  [Buffer.from("ab", "utf16le"), "ab", "utf-16"],
  [Buffer.from("\ufeffab", "utf16le").swap16(), "ab", "utf-16"],
  [Buffer.from("é!", "latin1"), "\ufffd!", "invalid"],
])("decodes %o", (bytes, text, encoding) => {
  expect(decodeText(bytes)).toEqual({ text, encoding });
});

test.each([
  ["x84_64", "x86_64", 1],
  ["ab", "ba", 1],
  ["kitten", "sitting", 3],
  ["abcdefg", "1234567", 4],
])("the distance from %s to %s is %i, capped past 3", (a, b, distance) => {
  expect(editDistance(a, b, 3)).toBe(distance);
});

test("suggests the nearest name only when it is near", () => {
  expect(nearest("stale-entyr", ["unsafe-entry", "stale-entry"])).toBe("stale-entry");
  expect(nearest("dart", ["impellerc"])).toBeUndefined();
});

test("locates a span in a file with CRLF endings", () => {
  const file = { path: "BUILD.gn", text: "a = 1\r\nbb = 2\r\n" };
  expect(locate({ span: { file, start: 12, end: 13 }, label: "here" })).toMatchObject({
    line: 2,
    column: 6,
    endColumn: 7,
    snippet: "bb = 2",
  });
});
