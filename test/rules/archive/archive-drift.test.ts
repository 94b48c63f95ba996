import { expect, test } from "vitest";
import { archiveDrift } from "../../../rules/archive/archive-drift.js";
import { archiveOf, check, unknown } from "../../support/archives.js";

function drift(archive, predicted, stage = "unsigned") {
  const expected = { archive: predicted, source: "the checkout" };
  return check(archiveDrift, { archive, stage, expected }).map(({ message }) => message.split(", which")[0]);
}

const opaque = { kind: "opaque", cause: unknown, expected: true };

test("reports a binary on one side only, and passes over other files", () => {
  const real = archiveOf({ both: "executable", extra: "dylib", text: "file", became: "file" });
  expect(drift(real, archiveOf({ both: "executable", gone: "dylib", became: "dylib" }))).toEqual([
    "tools.zip has the binary extra",
    "tools.zip lacks the binary gone",
    "tools.zip lacks the binary became",
  ]);
});

test("compares lists, whatever their order, before signing only", () => {
  const files = { a: "executable", b: "executable", c: "executable" };
  const real = archiveOf(files, { "entitlements.txt": ["c", "a", "b"] });
  const predicted = archiveOf(files, { "entitlements.txt": ["a", "c"], "without_entitlements.txt": ["b"] });
  expect(drift(real, predicted)).toEqual([
    "entitlements.txt of tools.zip has the entry b",
    "without_entitlements.txt of tools.zip lacks the entry b",
  ]);
  expect(drift(archiveOf(files), predicted, "signed")).toEqual([]);
});

test("what the checkout cannot know is no drift", () => {
  const lists = { "entitlements.txt": ["sdk/tool", "vm.dat"] };
  const real = archiveOf({ "sdk/tool": "executable", "sdk/more": "dylib", "vm.dat": "dylib" }, lists);
  const files = { sdk: opaque, optional: { maybe: unknown }, "vm.dat": { kind: "file", presumed: true } };
  expect(drift(real, archiveOf(files, lists))).toEqual([]);
  const vague = archiveOf(
    {},
    { "entitlements.txt": { entries: [], incomplete: unknown } },
    { incomplete: unknown },
  );
  expect(drift(real, vague)).toEqual([]);
});

test("once signed, an opaque folder must hold just the binaries that are listed", () => {
  const predicted = archiveOf({ sdk: opaque }, { "entitlements.txt": ["sdk/tool", "sdk/gone"] });
  expect(drift(archiveOf({ "sdk/tool": "executable", "sdk/new": "dylib" }), predicted, "signed")).toEqual([
    "tools.zip has the binary sdk/new",
    "tools.zip lacks the binary sdk/gone",
  ]);
});
