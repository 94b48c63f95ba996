import { loadConfig } from "../config/load.js";
import { findCheckout } from "../engine/checkout.js";
import type { LintReport } from "../model/lint.js";
import { createReport, reportArchive } from "../model/report.js";
import { count } from "../model/text.js";
import type { FileTree } from "../tree/tree.js";
import { judge } from "./judge.js";
import type { Judgement } from "./judge.js";
import { takesPart } from "./lint-files.js";
import type { PredictionOptions } from "./options.js";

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
  const given = [paths].flat();
  const checkout = findCheckout(given.length > 0 ? given : ["."]);
  const predict = { ...options, config: await loadConfig(options.config, checkout.root) };
  let judgement = await judge(checkout, predict);

  const history = options.base === undefined ? undefined : await import("./lint-base.js");
  const before = await history?.judgeBase(checkout, predict, options.base ?? "", judgement);
  const sinceBase = ({ findings }: Judgement) =>
    findings.filter(({ fingerprint }) => !before?.fingerprints.has(fingerprint));
  const shown = (it: Judgement) =>
    sinceBase(it).filter((finding) => takesPart(checkout, it.prediction, finding));

  let fixed: Pick<LintReport, "fixes" | "diff"> = {};
  if (options.fix) {
    const { changesOf, mend, unifiedDiff, writeChanges } = await import("../fix/index.js");
    const again = (tree: FileTree) => judge({ ...checkout, tree }, predict);
    const task = { tree: checkout.tree, judge: again, wanted: shown, known: before?.fingerprints };
    const mended = await mend(task, judgement);
    const changes = changesOf(checkout.tree, mended.files);
    fixed = { fixes: mended.fixes, diff: unifiedDiff(checkout.root, changes) };
    if (options.fix !== "dry-run") {
      writeChanges(checkout.root, changes);
      judgement = mended.judgement;
    }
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
        ...(elsewhere > 0 ? [`${count(elsewhere, "finding")} in which the given files take no part`] : []),
      ],
      sourceRoot: checkout.root,
    }),
    base: history &&
      before && {
        commit: before.commit,
        changes: history.changesSince(before, judgement),
        knownFindings: judgement.findings.length - fresh.length,
      },
    ...fixed,
  };
}
