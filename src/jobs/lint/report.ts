// The report stage of `lint`, which chooses the findings to show and names what was not checked.
import type { Archive } from "../../model/facts/archive.js";
import type { Finding } from "../../model/reports/finding.js";
import type { LintReport } from "../../model/reports/lint.js";
import { createReport, reportArchive } from "../../model/reports/report.js";
import type { Failure } from "../../model/reports/report.js";
import { count } from "../../model/text.js";
import type { BaseResult } from "./base.js";
import { changesSince } from "./changes.js";
import { involvesGivenFiles } from "./given-files.js";
import type { LintInput } from "./input.js";
import type { LintResult } from "./run-rules.js";

function newFindings({ findings }: LintResult, before: BaseResult | undefined): Finding[] {
  return findings.filter(({ fingerprint }) => !before?.fingerprints.has(fingerprint));
}

/** Returns the findings that are new since the base and that involve the given files. */
export function findingsToReport(
  { checkout }: LintInput,
  result: LintResult,
  before: BaseResult | undefined,
): Finding[] {
  return newFindings(result, before).filter((finding) => involvesGivenFiles(checkout, result, finding));
}

/**
 * Returns a failure when no zip was checked, unless the checkout has errors that explain why. `findings` include those
 * that the base has too.
 */
function lintFailures(root: string, zipsChecked: number, findings: readonly Finding[]): Failure[] {
  const incomplete = findings.find(({ rule }) => rule === "incomplete-analysis");
  if (zipsChecked > 0 || (!incomplete && findings.some(({ severity }) => severity === "error"))) return [];
  return [
    {
      input: root,
      message: `no zip was checked in ${root}: ${incomplete?.message ?? "its files pack none"}`,
    },
  ];
}

/** Returns one line of `notChecked` for each opaque file or folder, which names the zips that hold it. */
export function opaqueCaveats(archives: readonly Archive[]): string[] {
  const holders = new Map<string, { names: Set<string>; hint: string }>();
  for (const { name, entries } of archives) {
    for (const entry of entries.values()) {
      if (entry.kind !== "opaque") continue;
      const { unsyncedPath, remedy = "" } = entry.cause;
      const flags = remedy.includes("--online") ? "--online or --mount" : "--mount";
      const hint = unsyncedPath === undefined ? "" : ` (${flags} supplies it)`;
      holders.set(entry.path, {
        names: (holders.get(entry.path)?.names ?? new Set<string>()).add(name),
        hint,
      });
    }
  }
  return Array.from(
    holders,
    ([path, { names, hint }]) => `what ${path} holds, in ${[...names].join(", ")}${hint}`,
  );
}

export function lintReport(input: LintInput, result: LintResult, before: BaseResult | undefined): LintReport {
  const { root } = input.checkout;
  const { archives, assumed, notChecked } = result.prediction;
  const findings = findingsToReport(input, result, before);
  const newCount = newFindings(result, before).length;
  const elsewhere = newCount - findings.length;
  return {
    ...createReport({
      findings,
      archives: archives.map(reportArchive),
      assumed: [...assumed],
      notChecked: [
        ...notChecked,
        ...opaqueCaveats(archives),
        ...(elsewhere > 0 ? [`${count(elsewhere, "finding")} in which the given files take no part`] : []),
      ],
      failures: lintFailures(root, archives.length, result.findings),
      sourceRoot: root,
    }),
    base: before && {
      commit: before.commit,
      changes: changesSince(before, result),
      knownFindings: result.findings.length - newCount,
    },
  };
}
