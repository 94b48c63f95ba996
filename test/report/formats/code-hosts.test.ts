import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { describe, expect, test } from "vitest";
import { RULES } from "../../../rules/index.js";
import { annotations as annotationPieces, stepSummary } from "../../../src/report/formats/github.js";
import { jsonPieces } from "../../../src/report/formats/json.js";
import { sarifLog } from "../../../src/report/formats/sarif.js";
import { markOn, problem, reportOf, ruleNamed } from "../../support/problems.js";
import { tempFolder } from "../../support/temp.js";

const jsonText = (value) => [...jsonPieces(value)].join("");
const annotations = (report) => [...annotationPieces(report)].join("");
const BUILD = { path: "flutter/a, b/BUILD.gn", text: "\n  tool\n" };
const BUILDROOT = { path: "build/zip.gni", text: "zip" };

/** Returns a report on a GN root at engine/src, with a `.git` in each of `repositories`. */
function reportIn(repositories, problems, parts = {}) {
  const files = [BUILD, BUILDROOT].map(({ path, text }) => [`engine/src/${path}`, text]);
  const top = tempFolder(Object.fromEntries([...files, ...repositories.map((it) => [`${it}/.git`, ""])]));
  return reportOf(problems, { sourceRoot: join(top, "engine", "src"), ...parts });
}

const marks = [markOn(BUILDROOT, "zip", "packed here"), markOn(BUILD, "tool", "built here")];

describe("SARIF", () => {
  const schema = "node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json";
  const ajv = addFormats(new Ajv({ strict: false, unicodeRegExp: false }));
  const validate = ajv.compile(JSON.parse(readFileSync(schema, "utf8")));

  function validRun(report) {
    const log = JSON.parse(jsonText(sarifLog(report, RULES)));
    validate(log);
    expect(validate.errors).toBeNull();
    return log.runs[0];
  }

  test("has rule help, fingerprints and paths from the repository's root", () => {
    const report = reportIn(["."], [problem({ marks })]);
    const { results, tool } = validRun(report);
    const place = (uri, region) => [{ physicalLocation: { artifactLocation: { uri }, region } }];
    expect(results).toMatchObject([
      {
        ruleId: "unlisted-binary",
        level: "error",
        partialFingerprints: { "codesignAudit/v1": report.findings[0].fingerprint },
        locations: place("engine/src/build/zip.gni", { startLine: 1 }),
        relatedLocations: place("engine/src/flutter/a%2C%20b/BUILD.gn", {
          startLine: 2,
          startColumn: 3,
          endColumn: 7,
        }),
      },
    ]);
    expect(tool.driver.rules[results[0].ruleIndex].help.markdown).toBe(ruleNamed("unlisted-binary").page);
  });

  test("names the archive where a finding has no line in the repository, and holds no forged link", () => {
    const list = markOn({ path: "entitlements.txt", text: "x" }, "x");
    const [result] = validRun(
      reportOf([problem({ archive: "ü:\ud800.zip", path: "[a](b)", marks: [list] })]),
    ).results;
    expect(result.locations[0].physicalLocation.artifactLocation.uri).toBe("%C3%BC%3A%EF%BF%BD.zip");
    expect(result.message.text).toMatch(/^\[a\] \(b\).*\nhere: entitlements.txt:1\n/);
  });

  test("says when an input failed", () => {
    const { invocations } = validRun(
      reportOf([], { failures: [{ input: "a.zip", message: "a.zip is cut off" }] }),
    );
    expect(invocations).toEqual([
      {
        executionSuccessful: false,
        toolExecutionNotifications: [{ level: "error", message: { text: "a.zip is cut off" } }],
      },
    ]);
  });
});

describe("GitHub", () => {
  test("annotates the first line that is in the engine's own repository", () => {
    const problems = ["a.zip", "b.zip"].map((archive) => problem({ archive, marks }));
    expect(annotations(reportIn(["engine/src", "engine/src/flutter"], problems))).toBe(
      "::error file=a%2C b/BUILD.gn,line=2,endLine=2,col=3,endColumn=7,title=unlisted-binary::" +
        "tool is unlisted in a.zip%0Apacked here: build/zip.gni:1%0Aalso in: b.zip%0Ahelp: list it\n" +
        "Found 2 errors, from 1 distinct fault.\n",
    );
  });

  test("shows ten of each level, with each rule among them, and prints and counts the rest", () => {
    const unlisted = Array.from({ length: 12 }, (_, index) => problem({ path: `tool${index + 10}` }));
    const others = [
      problem({ archive: "z.zip", marks }),
      problem({ archive: "z.zip", rule: "unsafe-entry" }),
      problem({ archive: "z.zip", rule: "duplicate-entry", severity: "warning" }),
    ];
    const lines = annotations(reportIn(["."], [...unlisted, ...others])).split("\n");
    const errors = lines.filter((line) => line.startsWith("::error "));
    expect(errors).toHaveLength(10);
    expect(errors[0]).toContain("file=engine/src/build/zip.gni");
    expect(errors[1]).toContain("title=unsafe-entry");
    expect(errors[9]).toMatch(/tool17 is unlisted.*%0AThe log and the job's summary have 4 more errors/);
    expect(lines.slice(10, 13)).toEqual([
      "4 more errors, past GitHub's limit of 10 annotations:",
      "error[unlisted-binary]: tool18 is unlisted in a.zip",
      "  = help: list it",
    ]);
    expect(lines.filter((line) => line.startsWith("::warning "))).toHaveLength(1);
  });

  test("a name cannot end an annotation or start another", () => {
    const [annotation, ...rest] = annotations(reportOf([problem({ path: "%0A\n::error::x" })])).split("\n");
    expect(annotation).toMatch(/^::error title=unlisted-binary::%250A\\n::error::x is unlisted/);
    expect(rest).toEqual(["Found 1 error.", ""]);
  });

  test("the step summary keeps names inside its code block, and stays under GitHub's limit", () => {
    expect(stepSummary(["```\n<img>"])).toBe("### codesign-audit\n\n    ```\\n<img>\n\n");
    const long = stepSummary(Array(20_000).fill("é".repeat(50)));
    expect(Buffer.byteLength(long)).toBeLessThan(1024 * 1024);
    expect(long).toContain("too long to show");
  });
});
