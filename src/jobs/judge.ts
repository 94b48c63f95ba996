// Predicts a checkout and runs the rules on it: the step that `lint`, its base, its fixes and `explain` share.
import { missingSigningLists } from "../../rules/missing-signing-lists.js";
import { archiveRules, checkoutRules } from "../../rules/sets/lint.js";
import { isUnsignedArchive } from "../config/unsigned.js";
import type { Checkout } from "../engine/checkout.js";
import { predictCheckout } from "../engine/predict-checkout.js";
import type { Prediction, PredictOptions } from "../engine/predict.js";
import type { Finding } from "../model/finding.js";
import { runRules } from "../model/rule.js";
import type { Raised } from "../model/rule.js";
import type { Location } from "../model/source.js";
import { resolve } from "../tree/tree.js";
import { toFindings } from "./findings.js";

export interface Judgement {
  readonly prediction: Prediction;
  readonly findings: Finding[];
}

/** `adjust` may restate each problem before it gets its fingerprint. */
export async function judge(
  checkout: Checkout,
  options: PredictOptions,
  adjust = (problem: Raised) => problem,
): Promise<Judgement> {
  const prediction = await predictCheckout(checkout, options);
  const { archives, errors, sources } = prediction;
  const rulesFor = (name: string) =>
    archiveRules.filter((rule) => rule !== missingSigningLists || !isUnsignedArchive(name, options.config));
  const raised = [
    ...archives.flatMap((archive) => runRules(rulesFor(archive.name), archive)),
    ...runRules(checkoutRules, prediction),
  ];
  const findings = toFindings(raised.map(adjust), options.config, {
    rules: [...archiveRules, ...checkoutRules],
    archives: archives.map(({ name }) => name),
    sources,
    wholeCheckout: (options.builders ?? []).length === 0 && errors.length === 0,
  });
  const located = findings.map((it) => ({
    ...it,
    locations: it.locations.map((place) => onDisk(checkout, place)),
  }));
  return { prediction, findings: located };
}

/** GN may reach a file through a link, as it does all of an engine that is cloned by itself. */
export function onDisk({ tree }: Checkout, location: Location): Location {
  return { ...location, file: resolve(tree, location.file) ?? location.file };
}
