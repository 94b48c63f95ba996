import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonPieces } from "../../../src/report/formats/json.js";
import { textReport } from "../../../src/report/formats/text.js";
import { renderLines, table } from "../../../src/report/text/lines.js";
import { markOn, problem, reportOf } from "../../support/problems.js";

const jsonText = (value) => [...jsonPieces(value)].join("");
const render = (report, presentation) => renderLines(textReport(report, presentation));
const reportOn = (text, needle) =>
  reportOf([problem({ marks: [markOn({ path: "BUILD.gn", text }, needle)] })]);
const snippetOf = (text, needle) => render(reportOn(text, needle)).split("\n").slice(3, 5);

test("a finding is drawn as rustc draws it, between the summary and the verdict", () => {
  const build = { path: "BUILD.gn", text: `zip("a") {\r\n${"\r\n".repeat(8)}  files = [ "tool" ]\r\n}` };
  const leaf = { path: "tool/BUILD.gn", text: 'executable("tool") {\n}' };
  const marks = [
    markOn(build, '"tool"', "packed here"),
    markOn(leaf, leaf.text, "built here"),
    markOn(build, "zip", "in this zip"),
    markOn(build, "files", "by this list"),
  ];
  const report = reportOf([problem({ marks, notes: ["leaf: //tool"] })], {
    notChecked: ["sdk"],
    assumed: ["a Mac"],
  });
  expect(render(report, { summary: ["1 zip"] })).toBe(`1 zip

error[unlisted-binary]: tool is unlisted in a.zip
  --> BUILD.gn:10:13
   |
 1 | zip("a") {
   | --- in this zip
...
10 |   files = [ "tool" ]
   |   ----- by this list
   |             ^^^^^^ packed here
   |
  --> tool/BUILD.gn:1:1
   |
 1 | executable("tool") {
   | -------------------- built here
   = leaf: //tool
   = help: list it

assumed: a Mac
not checked: sdk
Found 1 error.
`);
});

test("carets line up under tabs, wide characters, combining marks and escapes", () => {
  expect(snippetOf("\t署名e\u0301\x07 = 工具", "工具")).toEqual([
    "1 |     署名e\u0301\\u{7} = 工具",
    `  | ${" ".repeat(17)}^^^^ here`,
  ]);
});

test("a very long line is cut down to its span", () => {
  const [source, carets] = snippetOf(`${"a".repeat(5000)}TOOL${"b".repeat(5000)}`, "TOOL");
  expect(source).toMatch(/^1 \| \.\.\.a{40}TOOLb{96}\.\.\.$/);
  expect(carets.indexOf("^^^^ ")).toBe(source.indexOf("TOOL"));
});

test("the same fault in several zips is printed once, naming them all", () => {
  const places = [
    ["a.zip", "x.json"],
    ["a.zip", "y.json"],
    ["b.zip", "x.json"],
  ];
  const problems = places.map(([archive, builder]) => problem({ archive, builder }));
  const text = render(reportOf([...problems, problem({ path: "other" })]));
  expect(text.match(/^error/gm)).toHaveLength(2);
  expect(text).toContain("tool is unlisted in a.zip\n  = also in: a.zip (y.json), b.zip\n");
  expect(text).toContain("Found 4 errors, from 2 distinct faults.");
});

test("a run in which an input failed is not called clean", () => {
  expect(render(reportOf([]))).toBe("No problems found.\n");
  expect(render(reportOf([], { failures: [{ input: "a", message: "b" }] }))).toBe(
    "1 input could not be checked.\n",
  );
});

test("a table aligns by the width on screen", () => {
  expect(
    renderLines(
      table([
        ["工具", "a", ""],
        ["x", "b", "c"],
      ]),
    ),
  ).toBe("工具  a\nx     b  c\n");
});

test("no audited text can forge output, in text or in JSON", () => {
  const unit = fc.constantFrom(..."\n\r\x1b\x9b\0\u202e\u2066\u2028\u{e0041} a", "::", "##[", "##vso[");
  const forged = /[^\n -~]|^\s*::|##(vso)?\[/m;
  const property = fc.property(fc.string({ unit, minLength: 1 }), (name) => {
    const marks = [markOn({ path: name, text: name }, name, name)];
    const report = reportOf([problem({ path: name, help: name, notes: [name], marks })], { assumed: [name] });
    const lines = [...textReport(report, { summary: table([[name, name]]) })];
    expect(renderLines(lines)).not.toMatch(forged);
    expect(renderLines(lines).split("\n")).toHaveLength(lines.length + 1);
    expect(jsonText(report)).not.toMatch(forged);
    expect(JSON.parse(jsonText(report))).toEqual(report);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("JSON that comes in pieces is what one JSON.stringify gives", () => {
  const many = Array.from({ length: 300 }, (_, n) => ({ n, absent: undefined, list: [n, "a", [], {}] }));
  const value = { absent: undefined, first: many, inner: { "a b": [many, undefined, null] }, last: 1 };
  expect([...jsonPieces(value)].length).toBeGreaterThan(600);
  expect(jsonText(value)).toBe(`${JSON.stringify(value, null, 2)}\n`);
});
