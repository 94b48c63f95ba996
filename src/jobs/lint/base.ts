// Lints the merge base of a change, so that `lint --base` can leave out the findings that the base already has.
import { posix } from "node:path";
import { pinsOf } from "../../engine/checkout/pins.js";
import { withTopFiles } from "../../engine/checkout/top-files.js";
import type { PackedPrebuilt } from "../../engine/predict/prebuilts/packed.js";
import { rolledFolders } from "../../engine/predict/prebuilts/rolls.js";
import { predictCheckout } from "../../engine/predict/predict-checkout.js";
import type { CheckoutPrediction } from "../../engine/predict/predict-checkout.js";
import { NothingToCheck } from "../../engine/predict/predict.js";
import { readBase } from "../../git/base.js";
import type { Base } from "../../git/base.js";
import { BUILDERS_FOLDER } from "../../model/builders-folder.js";
import type { CacheFacts } from "../../model/facts/cache-list.js";
import type { RuleProblem } from "../../model/rule.js";
import { recordedTree } from "../../tree/recorded.js";
import type { RecordedTree } from "../../tree/recorded.js";
import { resolve } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import type { LintInput } from "./input.js";
import { runLintRules } from "./run-rules.js";
import type { Baseline } from "./run-rules.js";

export interface BaseResult extends Baseline {
  readonly commit: string;
  readonly fingerprints: ReadonlySet<string>;
  readonly cacheList?: CacheFacts | undefined;
  readonly removedModules?: ReadonlySet<string> | undefined;
  /** This is false when errors or absent files kept some zips from being predicted. */
  readonly isComplete: boolean;
}

/**
 * Whether a rolled prebuilt should be hidden from the base. Hiding a git repository would hide its build files too, so
 * a repository is hidden only when zips may take code from it.
 */
function mayBringCode({ pin, users }: PackedPrebuilt): boolean {
  return pin.packages.length > 0 || users.some(({ mayBeCode }) => mayBeCode);
}

/** Predicts the checkout as it is now, and lints it as it was at the merge base with `ref`. */
export async function predictWithBase(input: LintInput, ref: string) {
  const { checkout, settings } = input;
  // git reads the base on another core during the prediction. An error is thrown later, where `base` is awaited.
  const base = readBase(checkout, ref);
  base.catch(() => {});
  // The prediction's reads are recorded, because the base needs no prediction of its own if none of those files
  // changed. DEPS is left out of the record and is compared by its pins.
  const tree = recordedTree(checkout.tree);
  const options = { ...settings, pins: pinsOf(checkout.tree) };
  let prediction = await predictCheckout({ ...checkout, tree }, options);
  // Without the base, an absent module was taken for one that the builder may have installed.
  const removedModules = removedModulesOf(await base, checkout.tree, prediction);
  if (removedModules.size > 0)
    prediction = await predictCheckout({ ...checkout, tree }, { ...options, removedModules });
  return { prediction, before: { ...(await lintBase(input, await base, prediction, tree)), removedModules } };
}

/** Returns the Python files that the change removes, and whose names the predicted scripts still mention. */
function removedModulesOf({ changed }: Base, tree: FileTree, { sources }: CheckoutPrediction): Set<string> {
  const removed = changed.filter(
    (path) => path.endsWith(".py") && !path.startsWith("../") && resolve(tree, path) === undefined,
  );
  return new Set(
    removed.filter((path) => sources.some(({ text }) => text.includes(posix.basename(path, ".py")))),
  );
}

/**
 * Lints the base with the current configuration, and gives renamed files their current names so that fingerprints
 * match. `now` is the current prediction, and `reads` records what it read.
 */
async function lintBase(
  { checkout, settings }: LintInput,
  { commit, tree, top, changed, renamed }: Base,
  now: CheckoutPrediction,
  reads: RecordedTree,
): Promise<BaseResult> {
  const base = withTopFiles({ ...checkout, tree, top });
  const basePins = pinsOf(base.tree);
  const pins = basePins.file?.text === now.pins.file?.text ? now.pins : basePins;
  const rolled = rolledFolders(pins, now.pins);
  // A prebuilt that is synced, mounted or read online has the current version, so it does not show what the base held.
  const outdatedFolders = (rolled.length > 0 ? now.prebuilts() : [])
    .filter((it) => it.isSeen && mayBringCode(it) && rolled.includes(it.pin.folder) && pins.at(it.pin.folder))
    .map(({ pin }) => pin.folder);
  const hasSameFolders = rolled.every((folder) => pins.at(folder) && now.pins.at(folder));
  const predictsSame =
    outdatedFolders.length === 0 && hasSameFolders && reads.hasSameAnswersAs(base.tree, changed);

  const currentBuilderName = (name: string | undefined) =>
    renamed.get(`${BUILDERS_FOLDER}/${name}`)?.slice(BUILDERS_FOLDER.length + 1) ?? name;

  function withCurrentPaths(problem: RuleProblem): RuleProblem {
    const was = problem.marks?.[0]?.span.file.path ?? "";
    const marks = problem.marks?.map(({ label, span }) => {
      const path = renamed.get(span.file.path);
      return { label, span: path === undefined ? span : { ...span, file: { ...span.file, path } } };
    });
    const subject = problem.subject?.replace(was, () => renamed.get(was) ?? was);
    return { ...problem, builder: currentBuilderName(problem.builder), marks, subject };
  }

  try {
    const options = { ...settings, atBase: true, pins, outdatedFolders, adjust: withCurrentPaths };
    const predicted = predictsSame ? { ...now, pins } : await predictCheckout(base, options);
    const { findings, prediction, cacheList } = runLintRules(base, predicted, options);
    return {
      commit,
      pins,
      rolled,
      cacheList,
      fingerprints: new Set(findings.map(({ fingerprint }) => fingerprint)),
      archives: prediction.archives.map((archive) => ({
        ...archive,
        builder: currentBuilderName(archive.builder),
      })),
      isComplete: prediction.published !== undefined,
    };
  } catch (error) {
    if (!(error instanceof NothingToCheck)) throw error;
    return { commit, pins, rolled, fingerprints: new Set(), archives: [], isComplete: true };
  }
}
