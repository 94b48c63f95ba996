// The `explain` job, which tells how a binary gets into the zips of a checkout.
import type { ExplainReport } from "../../model/reports/lint.js";
import { predict } from "../lint/predict.js";
import { runLintRules } from "../lint/run-rules.js";
import { checkCall } from "../shared/check-call.js";
import { findExplainInput } from "./input.js";
import type { ExplainOptions } from "./input.js";
import { explainReport } from "./report.js";

/**
 * Tells which zips of a checkout hold a binary, and how it gets there. `binary` is a path in a zip, a file name or the
 * GN target that builds it. Without `binary`, every binary is explained. The report has no findings. Throws
 * `InputError` for bad input.
 */
export async function explain(binary?: string, options: ExplainOptions = {}): Promise<ExplainReport> {
  checkCall("explain", binary, options);
  const input = await findExplainInput(options);
  const { prediction } = await predict(input);
  const result = runLintRules(input.checkout, prediction, input.settings);
  return explainReport(binary, input, result);
}
