// Runs the rules on a checkout's prediction: the step that `lint`, its base, its fixes and `explain` share.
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
import type { Raised } from "../../model/rule.js";
import type { Location } from "../../model/source.js";
import { resolve } from "../../tree/tree.js";
import { toFindings } from "../shared/findings.js";

export interface LintResult {
  /** With what the base and the cache list add to it. */
  readonly prediction: CheckoutPrediction;
  readonly cacheList: CacheFacts | undefined;
  readonly findings: Finding[];
}

/** What the checkout was like before the change. */
export interface Baseline {
  readonly archives: readonly Archive[];
  readonly pins: Pins;
  /** The folders whose pins the change alters. */
  readonly rolled: readonly string[];
}

export interface LintRuleOptions extends CheckoutOptions {
  readonly baseline?: Baseline | undefined;
  /** May restate each problem before it gets its fingerprint. */
  readonly adjust?: ((problem: Raised) => Raised) | undefined;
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
    // A roll is judged only in the change that makes it, so an ignore for one is never unused.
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

/** The cache list, and what of it cannot be checked. */
function cacheListOf({ tree }: Checkout, prediction: CheckoutPrediction, allBuilders: boolean) {
  try {
    const cacheList = readCacheList(tree, prediction, allBuilders);
    const isPartial = cacheList?.zips.some(({ isUnpredicted }) => isUnpredicted);
    return {
      cacheList,
      caveats: isPartial ? ["the framework's cache list against the zips that were not predicted"] : [],
    };
  } catch (error) {
    // A blobless clone of the engine's folder alone is enough for every other check.
    if (!(error instanceof NotFetched)) throw error;
    return { cacheList: undefined, caveats: [`the framework's cache list, as ${error.message}`] };
  }
}

/** GN may reach a file through a link, as it does all of an engine that is cloned by itself. */
export function resolveLocation({ tree }: Checkout, location: Location): Location {
  return { ...location, file: resolve(tree, location.file) ?? location.file };
}
