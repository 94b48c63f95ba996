// Works out the edits that fix the findings of a lint. Each edit is checked by linting again in memory.
import { predictCheckout } from "../../engine/predict/predict-checkout.js";
import { cacheListCandidates } from "../../fix/cache/candidates.js";
import { changesOf, tryFixes, unifiedDiff, writeChanges } from "../../fix/index.js";
import type { Finding } from "../../model/reports/finding.js";
import type { FileTree } from "../../tree/tree.js";
import type { BaseResult } from "./base.js";
import type { LintInput } from "./input.js";
import { runLintRules } from "./run-rules.js";
import type { LintResult } from "./run-rules.js";

/** `wanted` picks the findings to fix. Nothing is written until the caller calls `write` on the result. */
export async function planFixes(
  { checkout, settings }: LintInput,
  start: LintResult,
  wanted: (result: LintResult) => readonly Finding[],
  before?: BaseResult,
) {
  async function lintEdited(tree: FileTree): Promise<LintResult> {
    const edited = { ...checkout, tree };
    const prediction = await predictCheckout(edited, {
      ...settings,
      pins: start.prediction.pins,
      removedModules: before?.removedModules,
    });
    return runLintRules(edited, prediction, { ...settings, baseline: before });
  }

  const { fixes, files, result } = await tryFixes(
    {
      tree: checkout.tree,
      lint: lintEdited,
      wanted,
      baseFingerprints: before?.fingerprints,
      moreCandidates: (finding, { cacheList, prediction }) =>
        cacheList ? cacheListCandidates(finding, cacheList, prediction, before) : [],
    },
    start,
  );
  const changes = changesOf(checkout.tree, files);
  const diff = unifiedDiff(checkout.root, changes);
  return { fixes, diff, result, write: () => writeChanges(checkout.root, changes) };
}
