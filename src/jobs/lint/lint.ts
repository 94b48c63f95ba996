import { predictCheckout } from "../../engine/predict/predict-checkout.js";
import type { LintReport } from "../../model/reports/lint.js";
import { createReport, reportArchive } from "../../model/reports/report.js";
import { count } from "../../model/text.js";
import { checkCall } from "../shared/check-call.js";
import type { PredictionOptions } from "../shared/options.js";
import { lintFailures } from "./failures.js";
import { takesPart } from "./given-files.js";
import { openLintInput } from "./input.js";
import { judge } from "./run-rules.js";
import type { Judgement } from "./run-rules.js";
import { opaqueCaveats } from "./opaque.js";

export interface LintOptions extends PredictionOptions {
  /** A git ref. Only the findings that are new since the merge base with it are reported, and fixed. */
  base?: string;
  /** Mends what it can. `dry-run` gives the fixes and their diff, and writes nothing. */
  fix?: boolean | "dry-run";
}

/**
 * Predicts the release zips of the checkout that `paths` lie in, and checks their signing lists. When all paths are
 * files, only the findings that they take part in are reported. Throws `InputError`.
 */
export async function lint(
  paths: string | readonly string[] = [],
  options: LintOptions = {},
): Promise<LintReport> {
  checkCall("lint", paths, options);
  const input = await openLintInput([paths].flat(), options);
  const { checkout, settings } = input;

  const history = options.base === undefined ? undefined : await import("./base.js");
  const { prediction, before } = history
    ? await history.predictWithBase(input, options.base ?? "")
    : { prediction: await predictCheckout(checkout, settings), before: undefined };

  let judgement = judge(checkout, prediction, { ...settings, baseline: before });
  const sinceBase = ({ findings }: Judgement) =>
    findings.filter(({ fingerprint }) => !before?.fingerprints.has(fingerprint));
  const shown = (it: Judgement) => sinceBase(it).filter((finding) => takesPart(checkout, it, finding));

  const plan = options.fix
    ? await (await import("./fix.js")).planFixes(input, judgement, shown, before)
    : undefined;
  if (plan && options.fix !== "dry-run") {
    plan.write();
    judgement = plan.judgement;
  }

  const { archives, assumed, notChecked } = judgement.prediction;
  const [fresh, findings] = [sinceBase(judgement), shown(judgement)];
  const elsewhere = fresh.length - findings.length;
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
      failures: lintFailures(checkout.root, archives.length, judgement.findings),
      sourceRoot: checkout.root,
    }),
    base: history &&
      before && {
        commit: before.commit,
        changes: history.changesSince(before, judgement),
        knownFindings: judgement.findings.length - fresh.length,
      },
    ...(plan && { fixes: plan.fixes, diff: plan.diff }),
  };
}
