// The `lint` job, which checks the signing lists of the zips that a checkout will build.
import type { LintReport } from "../../model/reports/lint.js";
import { checkCall } from "../shared/check-call.js";
import type { PredictionOptions } from "../shared/options.js";
import { findLintInput } from "./input.js";
import { predict } from "./predict.js";
import { findingsToReport, lintReport } from "./report.js";
import { runLintRules } from "./run-rules.js";

export interface LintOptions extends PredictionOptions {
  /** A git ref. Only the findings that are new since the merge base with this ref are reported and fixed. */
  base?: string;
  /**
   * Fixes the findings that have a fix. With `dry-run`, the report has the fixes and their diff, and no file is
   * written.
   */
  fix?: boolean | "dry-run";
}

/**
 * Predicts the release zips of the checkout that `paths` lie in, and checks their signing lists. When all the paths are
 * files, only the findings that involve those files are reported. Throws `InputError` for bad input.
 */
export async function lint(
  paths: string | readonly string[] = [],
  options: LintOptions = {},
): Promise<LintReport> {
  checkCall("lint", paths, options);
  const input = await findLintInput([paths].flat(), options);
  const { prediction, before } = await predict(input, options.base);
  const result = runLintRules(input.checkout, prediction, { ...input.settings, baseline: before });
  if (!options.fix) return lintReport(input, result, before);

  const { planFixes } = await import("./fix.js");
  const plan = await planFixes(input, result, (it) => findingsToReport(input, it, before), before);
  const isDryRun = options.fix === "dry-run";
  if (!isDryRun) plan.write();
  return {
    ...lintReport(input, isDryRun ? result : plan.result, before),
    fixes: plan.fixes,
    diff: plan.diff,
  };
}
