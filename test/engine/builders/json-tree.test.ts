import fc from "fast-check";
import { parseTree } from "jsonc-parser";
import { expect, test } from "vitest";
import { validJsonTree } from "../../../src/engine/builders/json-tree.js";
import { fuzzing } from "../../support/fuzz.js";

const shape = ({ type, offset, length, value, children }) => [
  type,
  offset,
  length,
  value,
  children?.map(shape),
];

test("valid JSON gives the tree that jsonc-parser gives", () => {
  const value = fc.jsonValue({ maxDepth: 4, stringUnit: fc.constantFrom(...'a é"\\\n{}[]:,\u00A0') });
  const property = fc.property(value, fc.constantFrom("", " ", "\t"), (json, indent) => {
    const text = JSON.stringify(json, undefined, indent);
    expect(shape(validJsonTree(text))).toEqual(shape(parseTree(text)));
  });
  fc.assert(property, fuzzing(200));
});

test.each(["", "[1,]", "{} // a comment", `${"[".repeat(500)}${"]".repeat(500)}`])(
  "a text that is invalid or very deep is left to jsonc-parser (%#)",
  (text) => {
    expect(validJsonTree(text)).toBeUndefined();
  },
);
