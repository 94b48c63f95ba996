import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RULES } from "../../../rules/index.js";
import { toFindings } from "../../../src/jobs/shared/findings.js";
import { DEFAULT_CONFIG } from "../../../src/model/config.js";
import { markOn, problem, ruleNamed } from "../../support/problems.js";

const WHOLE = { rules: RULES, archives: ["mac/a.zip"], wholeCheckout: true };
const UNLISTED = "unlisted-binary";
const UNUSED = "unused-ignore";

describe("an ignore in the configuration", () => {
  function reported(ignore, coverage = WHOLE, rules = {}) {
    const config = { ...DEFAULT_CONFIG, rules, ignore: [{ rule: UNLISTED, reason: "known", ...ignore }] };
    return toFindings([problem({ archive: "mac/a.zip", path: "bin/tool" })], config, coverage).map(
      (it) => it.rule,
    );
  }

  test.each([{}, { archive: "mac/a.zip" }, { archive: "*/a.zip", path: "**/tool" }])(
    "%j silences",
    (ignore) => {
      expect(reported(ignore)).toEqual([]);
    },
  );

  test.each([{ path: "tool" }, { rule: "stale-entry" }, { archive: "mac/*", path: "*" }])(
    "%j is unused",
    (ignore) => {
      expect(reported(ignore)).toEqual([UNLISTED, UNUSED]);
    },
  );

  test("is not unused when the run could not have matched it", () => {
    const partial = { ...WHOLE, wholeCheckout: false };
    expect(reported({ archive: "other.zip" })).toEqual([UNLISTED]);
    expect(reported({ rule: "stale-entry" }, { ...WHOLE, rules: [ruleNamed(UNLISTED)] })).toEqual([UNLISTED]);
    expect(reported({ rule: "stale-entry" }, WHOLE, { "stale-entry": "off" })).toEqual([UNLISTED]);
    expect(reported({ path: "other" }, partial)).toEqual([UNLISTED]);
    expect(reported({ archive: "**", path: "other" }, partial)).toEqual([UNLISTED]);
    expect(reported({ archive: "mac/a.zip", path: "other" }, partial)).toEqual([UNLISTED, UNUSED]);
  });
});

describe("an ignore in a comment", () => {
  const IGNORE = `# codesign-audit: ignore[${UNLISTED}] known`;

  function findingsIn(text, path = "BUILD.gn") {
    const file = { path, text };
    const marks = [markOn({ path: "other.gni", text: "first" }, "first"), markOn(file, "TOOL")];
    return toFindings([problem({ marks })], DEFAULT_CONFIG, { ...WHOLE, sources: [file] });
  }
  const reported = (text, path) => findingsIn(text, path).map((it) => it.rule);

  test.each([
    `TOOL  ${IGNORE}`,
    `  ${IGNORE}\r\n  TOOL\r\n`,
    `${IGNORE}\n# More words.\nTOOL`,
    `x = "\\"'" + TOOL  # noqa ${IGNORE}`,
    `'''it's'''\nTOOL ${IGNORE}`,
  ])("%j silences a finding with any mark there", (text) => {
    expect(reported(text)).toEqual([]);
    expect(reported(text, "flutter/tools/gn")).toEqual([]);
  });

  test.each([`${IGNORE}\n\nTOOL`, `TOOL\n${IGNORE}`, `other ${IGNORE}\nTOOL`])("%j is unused", (text) => {
    expect(reported(text)).toEqual([UNLISTED, UNUSED]);
  });

  test.each([
    [`TOOL = "${IGNORE}"`, "BUILD.gn"],
    [`TOOL = '\\' ${IGNORE}'`, "pack.py"],
    [`"""\n${IGNORE}\n""" + TOOL`, "pack.py"],
    [`TOOL ${IGNORE}`, "entitlements.txt"],
  ])("%j is no comment in %s", (text, path) => {
    expect(reported(text, path)).toEqual([UNLISTED]);
  });

  test.each([
    [`ignore[${UNLISTED}]`, "gives no reason"],
    ["ignore[unlisted-binry] known", "did you mean unlisted-binary?"],
    [`ignore ${UNLISTED}`, "not in the form of an ignore"],
  ])("%s silences nothing, and says why", (directive, why) => {
    const [finding, unused] = findingsIn(`\nTOOL # codesign-audit: ${directive}`);
    expect(finding.rule).toBe(UNLISTED);
    expect(unused).toMatchObject({ rule: UNUSED, severity: "warning", locations: [{ line: 2, column: 6 }] });
    expect(`${unused.message} ${unused.help}`).toContain(why);
  });

  test("each of its rules is checked alone", () => {
    expect(findingsIn(`TOOL # codesign-audit: ignore[${UNLISTED}, stale-entry] known`)).toMatchObject([
      { message: "the ignore of stale-entry matches no finding" },
    ]);
  });

  test("is unused in a file with no finding, unless only part of the checkout was checked", () => {
    const coverage = { ...WHOLE, sources: [{ path: "BUILD.gn", text: IGNORE }] };
    expect(toFindings([], DEFAULT_CONFIG, coverage)).toMatchObject([{ rule: UNUSED }]);
    expect(toFindings([], DEFAULT_CONFIG, { ...coverage, wholeCheckout: false })).toEqual([]);
  });

  test("is found on the first line whatever follows", () => {
    const unit = fc.constantFrom(
      '"',
      "'",
      '"""',
      "\\",
      "\n",
      "\r",
      "#",
      "x",
      "# codesign-audit:",
      " ignore[",
      "]",
    );
    const property = fc.property(fc.string({ unit, maxLength: 40 }), (rest) => {
      expect(reported(`TOOL ${IGNORE}\n${rest}`)).not.toContain(UNLISTED);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
