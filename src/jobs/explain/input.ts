// The input stage of `explain`, which finds the checkout.
import { findLintInput } from "../lint/input.js";
import type { LintInput } from "../lint/input.js";
import type { PredictionOptions } from "../shared/options.js";

export interface ExplainOptions extends PredictionOptions {
  /** Any file or folder of the checkout. The default is the current folder. */
  checkout?: string;
}

/** A file in `options.checkout` only locates the checkout. It does not limit the findings, as it does for `lint`. */
export async function findExplainInput(options: ExplainOptions): Promise<LintInput> {
  const { checkout, settings } = await findLintInput([options.checkout ?? "."], options);
  return { checkout: { ...checkout, files: undefined }, settings };
}
