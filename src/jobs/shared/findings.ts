// Turns the problems that rules raise into the findings of a report.
import { createHash } from "node:crypto";
import type { Config } from "../../model/config.js";
import { shortKey } from "../../model/key.js";
import type { Finding } from "../../model/reports/finding.js";
import type { RuleProblem, Severity } from "../../model/rule.js";
import { locate } from "../../model/source.js";
import { compareText } from "../../model/text.js";
import { applyIgnores } from "./ignores.js";
import type { RunScope } from "./ignores.js";

const RANK: Readonly<Record<Severity, number>> = { error: 0, warning: 1, note: 2 };
const FINGERPRINT_LENGTH = 32;

type WithSeverity = RuleProblem & { readonly severity: Severity };

function compareProblems(a: WithSeverity, b: WithSeverity): number {
  const [spanA, spanB] = [a.marks?.[0]?.span, b.marks?.[0]?.span];
  return (
    RANK[a.severity] - RANK[b.severity] ||
    compareText(a.archive ?? "", b.archive ?? "") ||
    compareText(a.builder ?? "", b.builder ?? "") ||
    compareText(a.path ?? "", b.path ?? "") ||
    compareText(a.rule.id, b.rule.id) ||
    compareText(spanA?.file.path ?? "", spanB?.file.path ?? "") ||
    (spanA?.start ?? 0) - (spanB?.start ?? 0) ||
    compareText(a.message, b.message)
  );
}

/**
 * Returns what a problem is about, for its fingerprint. The source file is included only when there is no archive or
 * path, so that a fingerprint survives when code moves between files.
 */
function identityOf({ rule, builder, archive, path, subject, marks }: RuleProblem): string {
  const file = archive === undefined && path === undefined ? marks?.[0]?.span.file.path : undefined;
  return JSON.stringify([rule.id, builder, archive, path, subject, file]);
}

/** Applies the configured severities and all ignores, drops exact repeats, and sorts the findings in a stable order. */
export function toFindings(
  raised: readonly RuleProblem[],
  config: Config,
  scope: RunScope = { rules: [] },
): Finding[] {
  const problems = applyIgnores(raised, config, scope).flatMap((problem): WithSeverity[] => {
    const severity = config.rules[problem.rule.id] ?? problem.severity ?? problem.rule.severity;
    return severity === "off" ? [] : [{ ...problem, severity }];
  });

  const findings: Finding[] = [];
  const wordingsByIdentity = new Map<string, Set<string>>();
  for (const problem of problems.sort(compareProblems)) {
    const { rule, severity, message, help, builder, archive, path, marks = [], notes = [] } = problem;
    const identity = identityOf(problem);
    const key = shortKey(identity);
    const wording = shortKey(
      JSON.stringify([message, marks.map(({ span }) => [span.file.path, span.start])]),
    );
    const wordings = wordingsByIdentity.get(key) ?? new Set<string>();
    if (wordings.has(wording)) continue;
    wordingsByIdentity.set(key, wordings.add(wording));
    // Problems that have the same identity get different fingerprints from their order.
    const digest = createHash("sha256").update(`${identity}${wordings.size}`).digest("hex");
    findings.push({
      rule: rule.id,
      severity,
      message,
      help,
      fingerprint: digest.slice(0, FINGERPRINT_LENGTH),
      builder,
      archive,
      path,
      locations: marks.map(locate),
      notes: [...notes],
    });
  }
  return findings;
}
