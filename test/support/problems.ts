import { RULES } from "../../rules/index.js";
import { toFindings } from "../../src/jobs/shared/findings.js";
import { DEFAULT_CONFIG } from "../../src/model/config.js";
import { createReport } from "../../src/model/reports/report.js";

export const ruleNamed = (id) => RULES.find((rule) => rule.id === id);

/** A mark on the first `needle` in a file. */
export function markOn(file, needle, label = "here") {
  const start = file.text.indexOf(needle);
  return { span: { file, start, end: start + needle.length }, label };
}

/** A raised problem: an unlisted binary, but for the given fields. */
export function problem({ rule = "unlisted-binary", archive = "a.zip", path = "tool", ...fields } = {}) {
  const message = `${path} is unlisted in ${archive}`;
  return { rule: ruleNamed(rule), archive, path, message, help: "list it", ...fields };
}

export function reportOf(problems, parts = {}) {
  return createReport({ findings: toFindings(problems, DEFAULT_CONFIG), ...parts });
}
