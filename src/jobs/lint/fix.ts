// Works out the edits that mend some findings of a lint. Each edit is checked by linting again in memory.
import { predictCheckout } from "../../engine/predict/predict-checkout.js";
import { cacheListCandidates } from "../../fix/cache/candidates.js";
import { changesOf, mend, unifiedDiff, writeChanges } from "../../fix/index.js";
import type { Finding } from "../../model/reports/finding.js";
import type { FileTree } from "../../tree/tree.js";
import type { Before } from "./base.js";
import type { LintInput } from "./input.js";
import { judge } from "./run-rules.js";
import type { Judgement } from "./run-rules.js";

/** `wanted` picks the findings to mend. Nothing is written until `write` is called. */
export async function planFixes(
  { checkout, settings }: LintInput,
  start: Judgement,
  wanted: (judgement: Judgement) => readonly Finding[],
  before?: Before,
) {
  async function judgeEdited(tree: FileTree): Promise<Judgement> {
    const edited = { ...checkout, tree };
    const prediction = await predictCheckout(edited, { ...settings, pins: start.prediction.pins });
    return judge(edited, prediction, { ...settings, baseline: before });
  }

  const { fixes, files, judgement } = await mend(
    {
      tree: checkout.tree,
      judge: judgeEdited,
      wanted,
      known: before?.fingerprints,
      moreCandidates: (finding, { cacheList, prediction }) =>
        cacheList ? cacheListCandidates(finding, cacheList, prediction, before) : [],
    },
    start,
  );
  const changes = changesOf(checkout.tree, files);
  const diff = unifiedDiff(checkout.root, changes);
  return { fixes, diff, judgement, write: () => writeChanges(checkout.root, changes) };
}
