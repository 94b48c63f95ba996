import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { addDep, addMetadata } from "../../../src/fix/gn/edits.js";
import { declarationAt } from "../../../src/fix/gn/syntax.js";
import { applyEdits } from "../../../src/fix/text/edit.js";
import { quote } from "../../../src/fix/text/literals.js";
import { parse } from "../../../src/gn/index.js";
import { fuzzing } from "../../support/fuzz.js";
import { tempFolder } from "../../support/temp.js";
import { hasTool } from "../../support/tools.js";

/** Formats all the texts in one run of gn. */
function formatAll(texts) {
  const files = Object.fromEntries(texts.map((text, index) => [`${index}.gn`, text]));
  const cwd = tempFolder(files);
  execFileSync("gn", ["format", ...Object.keys(files)], { cwd });
  return Object.keys(files).map((name) => readFileSync(join(cwd, name), "utf8"));
}

function edited(text, edit) {
  const file = { path: "BUILD.gn", text };
  const [edits] = edit(declarationAt({ file, start: 0, end: 1 }));
  return applyEdits(edits).get(file.path);
}

test("a quoted string means itself", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'a$"\\ {}é') }), (text) => {
      expect(parse({ path: "a.gn", text: `x = ${quote(text)}` }).root.statements[0].value.value.value).toBe(
        text,
      );
    }),
    { seed: 1 },
  );
});

test.each([
  'group("a") {}',
  'group("a") { deps = [ ":b", ":d" ] }',
  'group("a") {\n  deps = [\n    ":a",\n    ":b" # why\n  ]\n}',
  'group("a") {\n  deps = [\n    ":a",\n    ":b" ]\n}',
])("source that is not formatted still parses after an edit: %j", (text) => {
  const result = edited(text, (target) => addDep(target, '":c"', []));
  const items = parse({ path: "a.gn", text: result }).root.statements[0].block.statements[0].value.items;
  expect(items.map(({ value }) => value.value)).toContain(":c");
});

describe.skipIf(!hasTool("gn"))("gn format changes nothing", () => {
  const word = fc.stringMatching(/^[ab_]{1,3}(x{20}|x{45}|x{55}|x{62}|x{70})?$/);
  const label = fc
    .tuple(fc.constantFrom(":", "sub:", "//a:", "//a/", "//a/b:c", "//a_b:", "$dir:"), word)
    .map((parts) => `"${parts.join("")}"`);
  const item = fc
    .tuple(label, fc.constantFrom("", "", "", "  # why"))
    .map(([text, comment]) => `${text},${comment}\n`);
  const list = fc.array(item, { maxLength: 4 }).map((items) => `[\n${items.join("")}]`);

  /** Each case is the `body` of a target, an `edit` to make once that is formatted, and the text that it `adds`. */
  function wrongResults(arbitrary) {
    const cases = fc.sample(arbitrary, fuzzing(120));
    const sources = formatAll(cases.map(({ body }) => `group("a") {\n${body}\n}`));
    const results = cases.map(({ edit }, index) => edited(sources[index], edit));
    const formatted = formatAll(results);
    return results.filter((text, index) => !text.includes(cases[index].adds) || text !== formatted[index]);
  }

  test("after a dep is added", () => {
    const cases = fc
      .tuple(list, label, fc.constantFrom([], ["is_mac"], ["a", 'b != "c"']))
      .map(([deps, dep, conditions]) => ({
        body: `deps = ${deps}`,
        edit: (target) => addDep(target, dep, conditions),
        adds: dep,
      }));
    expect(wrongResults(cases)).toEqual([]);
  });

  test("after metadata is added", () => {
    const body = fc.oneof(
      fc.constantFrom(
        "",
        "x = 1",
        "x = 1\n\n# Last.",
        "if (a) {\n}\n# Last.",
        "# Only.",
        "metadata = {\n}",
        "if (a) {\nmetadata = {\nother = []\n}\n}",
      ),
      list.map((items) => `metadata = {\nkey = ${items}\n}`),
    );
    const cases = fc.tuple(body, word).map(([statements, name]) => ({
      body: statements,
      edit: (target) => addMetadata(target, "key", quote(name)),
      adds: quote(name),
    }));
    expect(wrongResults(cases)).toEqual([]);
  });
});
