import fc from "fast-check";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { appendItems, remove, setProperty } from "../../src/config/edit.js";
import { fuzzing } from "../support/fuzz.js";

test.each([
  ['{ "a": [1] }', '{ "a": [1, 8, 9] }'],
  ['{ "a": [1,] }', '{ "a": [1, 8, 9,] }'],
  ["{}", '{\n  "a": [\n    8,\n    9\n  ]\n}'],
  ['{\n    "a": [ // none\n    ]\n}', '{\n    "a": [ // none\n        8,\n        9\n    ]\n}'],
  ['{\n  "a": [\n    1 // one\n  ]\n}', '{\n  "a": [\n    1, // one\n    8,\n    9\n  ]\n}'],
  ['{\n  "a": [\n    1,\n    // 2,\n\n  ],\n}', '{\n  "a": [\n    1,\n    // 2,\n    8,\n    9,\n\n  ],\n}'],
  ['{ "a": [\n  1] }', '{ "a": [\n  1,\n  8,\n  9] }'],
])("items are added to %j in its layout", (before, after) => {
  expect(appendItems(before, ["a"], ["8", "9"])).toBe(after);
});

test.each([
  ["[1, 2, 3]", 1, "[1, 3]"],
  ["[1, 2]", 1, "[1]"],
  ["[\n  1,\n  2\n]", 0, "[\n  2\n]"],
  ["[\r\n  1, // one\r\n  2\r\n]", 1, "[\r\n  1 // one\r\n]"],
  ["[\n  // above\n  1, // beside\n  2,\n]", 0, "[\n  // above\n  // beside\n  2,\n]"],
  ['{ "a": 1, "b": 2 }', "b", '{ "a": 1 }'],
])("removing from %j keeps its comments", (before, key, after) => {
  expect(remove(before, [key])).toBe(after);
});

test("a value is replaced in place", () => {
  expect(setProperty('{ "a" : /* why */ 1 }', ["a"], "2")).toBe('{ "a" : /* why */ 2 }');
});

test("in any layout, an edit changes only its own item and loses no comment", () => {
  const gap = fc.constantFrom("", " ", "\n", "\r\n\t", " // c,]\n", " /* c, */ ", "/* c\n */");
  const items = fc.array(fc.tuple(gap, gap), { minLength: 1, maxLength: 3 });
  const property = fc.property(
    items,
    fc.boolean(),
    gap,
    fc.nat(2),
    (gaps, hasTrailingComma, last, chosen) => {
      const text = `[${gaps.map(([a, b], n) => a + n + b).join(",")}${hasTrailingComma ? "," : ""}${last}]`;
      const values = gaps.map((_, n) => n);
      for (const [edited, expected] of [
        [appendItems(text, [], ["9"]), [...values, 9]],
        [remove(text, [chosen]), values.filter((n) => n !== chosen)],
      ]) {
        const errors = [];
        expect(parse(edited, errors, { allowTrailingComma: hasTrailingComma }), edited).toEqual(expected);
        expect([errors, edited.split("c").length], edited).toEqual([[], text.split("c").length]);
      }
    },
  );
  fc.assert(property, fuzzing(300));
});
