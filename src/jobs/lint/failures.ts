import type { Finding } from "../../model/reports/finding.js";
import type { Failure } from "../../model/reports/report.js";

/**
 * A lint that checked no zip has not done its job, unless errors in the checkout account for that. `findings`
 * include those that the base has too.
 */
export function lintFailures(root: string, zipsChecked: number, findings: readonly Finding[]): Failure[] {
  const doubt = findings.find(({ rule }) => rule === "incomplete-analysis");
  if (zipsChecked > 0 || (!doubt && findings.some(({ severity }) => severity === "error"))) return [];
  return [
    { input: root, message: `no zip was checked in ${root}: ${doubt?.message ?? "its files pack none"}` },
  ];
}
