// The rules stage of `lint`. It also runs for the merge base, for each candidate fix and for `explain`.
import { missingSigningLists } from "../../../rules/lists/missing-signing-lists.js";
import { archiveRules, cacheRules, checkoutRules, rollRules } from "../../../rules/sets/lint.js";
import { isUnsignedArchive } from "../../config/unsigned.js";
import { readCacheList } from "../../engine/cache/cache-list.js";
import type { Checkout } from "../../engine/checkout/checkout.js";
import type { Pins } from "../../engine/checkout/pins.js";
import { withBaseEvidence } from "../../engine/predict/prebuilts/base-evidence.js";
import { uncheckedRolls } from "../../engine/predict/prebuilts/rolls.js";
import type { CheckoutOptions, CheckoutPrediction } from "../../engine/predict/predict-checkout.js";
import { NotFetched } from "../../git/work-tree.js";
import type { Archive } from "../../model/facts/archive.js";
import type { CacheFacts } from "../../model/facts/cache-list.js";
import type { Finding } from "../../model/reports/finding.js";
import { runRules } from "../../model/rule.js";
import type { RuleProblem } from "../../model/rule.js";
import type { Location } from "../../model/source.js";
import { resolve } from "../../tree/tree.js";
import { toFindings } from "../shared/findings.js";

export interface LintResult {
  /** The prediction, extended with the evidence from the base and the gaps in the cache list. */
  readonly prediction: CheckoutPrediction;
  readonly cacheList: CacheFacts | undefined;
  readonly findings: Finding[];
}

/** What the checkout was like before the change. */
export interface Baseline {
  readonly archives: readonly Archive[];
  readonly pins: Pins;
  /** The folders whose pins in DEPS differ from those of the base. */
  readonly rolled: readonly string[];
}

export interface LintRuleOptions extends CheckoutOptions {
  readonly baseline?: Baseline | undefined;
  /** Rewrites each problem before its fingerprint is computed. */
  readonly adjust?: ((problem: RuleProblem) => RuleProblem) | undefined;
}

export function runLintRules(
  checkout: Checkout,
  predicted: CheckoutPrediction,
  options: LintRuleOptions,
): LintResult {
  const { config, baseline, builders = [], adjust = (problem) => problem } = options;
  const { pins } = predicted;
  const archives = predicted.archives.map((it) => (baseline ? withBaseEvidence(it, baseline, pins) : it));
  const { cacheList, caveats } = cacheListOf(checkout, { ...predicted, archives }, builders.length === 0);
  const hasNewPins = baseline !== undefined && baseline.pins.file?.text !== pins.file?.text;
  const needsPins = hasNewPins || options.registry || checkout.files?.includes(pins.file?.path ?? "");
  const pinsError = needsPins ? pins.error : undefined;
  const prediction = {
    ...predicted,
    archives,
    errors: [...predicted.errors, ...(pinsError ? [{ error: pinsError }] : [])],
    gaps: [...predicted.gaps, ...(cacheList?.gaps ?? [])],
    notChecked: [...predicted.notChecked, ...caveats],
  };

  const rulesFor = (name: string) =>
    archiveRules.filter((rule) => rule !== missingSigningLists || !isUnsignedArchive(name, config));
  const rolls = hasNewPins ? uncheckedRolls(predicted.prebuilts(), baseline.pins) : [];
  const raised = [
    ...archives.flatMap((archive) => runRules(rulesFor(archive.name), archive)),
    ...runRules(checkoutRules, prediction),
    ...(cacheList ? runRules(cacheRules, cacheList) : []),
    ...rolls.flatMap((roll) => runRules(rollRules, roll)),
  ];
  const findings = toFindings(raised.map(adjust), config, {
    // The roll rules are left out. They fire only in the change that makes a roll, so their ignores would look unused.
    rules: [...archiveRules, ...checkoutRules, ...(cacheList ? cacheRules : [])],
    archives: archives.map(({ name }) => name),
    sources: [...predicted.sources, ...(cacheList ? [cacheList.file] : [])],
    published: builders.length === 0 ? predicted.published : undefined,
    wholeCheckout:
      builders.length === 0 && predicted.published !== undefined && prediction.errors.length === 0,
  });
  const located = findings.map((it) => ({
    ...it,
    locations: it.locations.map((place) => resolveLocation(checkout, place)),
  }));
  return { prediction, cacheList, findings: located };
}

/** Returns the cache list, and the lines of `notChecked` for the parts of it that cannot be checked. */
function cacheListOf({ tree }: Checkout, prediction: CheckoutPrediction, allBuilders: boolean) {
  try {
    const cacheList = readCacheList(tree, prediction, allBuilders);
    const isPartial = cacheList?.zips.some(({ isUnpredicted }) => isUnpredicted);
    return {
      cacheList,
      caveats: isPartial ? ["the framework's cache list against the zips that were not predicted"] : [],
    };
  } catch (error) {
    // A blobless clone may lack the framework's files. That is no error, since every other check can still run.
    if (!(error instanceof NotFetched)) throw error;
    return { cacheList: undefined, caveats: [`the framework's cache list, as ${error.message}`] };
  }
}

/**
 * Resolves the links in a location's path. GN reaches every file through a link when the engine is cloned by itself.
 */
export function resolveLocation({ tree }: Checkout, location: Location): Location {
  return { ...location, file: resolve(tree, location.file) ?? location.file };
}
