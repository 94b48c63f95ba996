import { expect, test } from "vitest";
import { toFindings } from "../../../src/jobs/shared/findings.js";
import { DEFAULT_CONFIG } from "../../../src/model/config.js";
import { markOn, problem } from "../../support/problems.js";

const findingsOf = (problems, rules = {}) => toFindings(problems, { ...DEFAULT_CONFIG, rules });
const at = (text, needle = "tool", path = "BUILD.gn") => ({ marks: [markOn({ path, text }, needle)] });

test("the configuration changes a severity or switches a rule off", () => {
  const problems = [problem(), problem({ rule: "stale-entry" }), problem({ rule: "duplicate-entry" })];
  const findings = findingsOf(problems, { "unlisted-binary": "note", "stale-entry": "off" });
  expect(findings.map(({ rule, severity }) => `${rule} ${severity}`)).toEqual([
    "duplicate-entry warning",
    "unlisted-binary note",
  ]);
});

test("the order is by severity, archive and path, however the problems were raised", () => {
  const problems = [
    problem({ archive: "a.zip", path: "x" }),
    problem({ archive: "a.zip", path: "y" }),
    problem({ archive: "b.zip", path: "x" }),
    problem({ archive: "a.zip", path: "a", rule: "duplicate-entry" }),
  ];
  expect(findingsOf(problems.toReversed()).map((it) => it.message)).toEqual(problems.map((it) => it.message));
});

test("a fingerprint stays when lines or files move, and differs by archive, path and subject", () => {
  const print = (fields) => findingsOf([problem(fields)])[0].fingerprint;
  expect(print(at("\n\n  tool", "tool", "other.gni"))).toBe(print(at("tool")));
  const variants = [{}, { archive: "b.zip" }, { path: "other" }, { subject: "x" }, { builder: "mac.json" }];
  expect(new Set(variants.map(print)).size).toBe(variants.length);
});

test("exact repeats are dropped, and the rest have fingerprints of their own", () => {
  const findings = findingsOf([problem(at("a b", "a")), problem(at("a b", "b")), problem(at("a b", "a"))]);
  expect(findings.map(({ locations }) => locations[0].column)).toEqual([1, 3]);
  expect(findings[0].fingerprint).not.toBe(findings[1].fingerprint);
});
