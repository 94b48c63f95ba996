import { expect, test } from "vitest";
import { incompleteAnalysis } from "../../../rules/source/incomplete-analysis.js";
import { archiveOf, check, checkoutOf, unknown } from "../../support/archives.js";

const warnings = (files, entries, rest = {}) =>
  check(
    incompleteAnalysis,
    checkoutOf({ archives: [archiveOf(files, { "entitlements.txt": entries }, rest)] }),
  );
const opaque = (expected) => ({ kind: "opaque", cause: unknown, expected });
const maybeListed = [{ text: "a", maybe: unknown }];

test.each([
  ["an unlisted binary may be packed", { a: { maybe: unknown } }, []],
  ["a listed binary may not be packed", { a: { maybe: unknown } }, ["a"]],
  ["a binary may not be listed", { a: "executable" }, maybeListed],
  ["a stale entry may be listed", {}, maybeListed],
  ["a list may hold more", {}, { entries: [], incomplete: unknown }],
  ["an unlisted file may be a binary", { a: opaque(false) }, []],
  ["no list speaks of a prebuilt folder", { sdk: opaque(true) }, []],
  ["a folder was touched by an unknown step", { sdk: opaque(false) }, ["sdk/run"]],
])("warns when %s", (_, files, entries) => {
  expect(warnings(files, entries)).toMatchObject([
    { message: expect.stringContaining("because tool.py is not run") },
  ]);
});

test.each([
  ["one condition both packs and lists a binary", { a: { maybe: unknown } }, maybeListed],
  ["the lists name files in a prebuilt folder", { sdk: opaque(true) }, ["sdk/bin/run"]],
  ["an unknown file is listed", { a: opaque(false) }, ["a"]],
  ["a file that is not code may be packed", { a: { kind: "file", maybe: unknown } }, []],
])("is silent when %s", (_, files, entries) => {
  expect(warnings(files, entries)).toEqual([]);
});

test("says once that a whole archive is unknown", () => {
  expect(warnings({ a: opaque(false) }, [], { incomplete: unknown }).map(({ message }) => message)).toEqual([
    "cannot tell all that tools.zip holds, because tool.py is not run",
  ]);
});
