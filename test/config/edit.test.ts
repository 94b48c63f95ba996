import { expect, test } from "vitest";
import { appendItems, remove, setProperty } from "../../src/config/edit.js";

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
