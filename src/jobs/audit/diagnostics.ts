// Collects what `audit` and `release` have to report apart from the results for each archive.
import type { Failure } from "../../model/reports/report.js";
import type { RuleProblem } from "../../model/rule.js";

export interface Diagnostics {
  readonly raised: RuleProblem[];
  readonly assumed: string[];
  readonly notChecked: string[];
  readonly failures: Failure[];
}

export function emptyDiagnostics(): Diagnostics {
  return { raised: [], assumed: [], notChecked: [], failures: [] };
}
