import { expect, test } from "vitest";
import { syntaxError } from "../../../rules/source/syntax-error.js";
import { SourceError } from "../../../src/model/errors.js";
import { at, check, checkoutOf, marked } from "../../support/archives.js";

test("shows the line and how the file was reached", () => {
  const error = new SourceError("expected a comma", at('":b"', "a.gni"));
  error.callStack.push(at("import", "tools/BUILD.gn"));
  const [problem] = check(syntaxError, checkoutOf({ errors: [{ error }] }));
  expect(problem).toMatchObject({ message: "expected a comma", notes: ["reached from: tools/BUILD.gn:1"] });
  expect(marked(problem)).toEqual(['here: ":b"']);
});
