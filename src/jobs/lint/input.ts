// The input stage of `lint`, which finds the checkout and the settings to predict it with.
import { loadConfig } from "../../config/load.js";
import { openCheckout } from "../../engine/checkout/checkout.js";
import type { Checkout } from "../../engine/checkout/checkout.js";
import { withTopFiles } from "../../engine/checkout/top-files.js";
import type { CheckoutOptions } from "../../engine/predict/predict-checkout.js";
import { PredictionCache } from "../../engine/predict/prediction-cache.js";
import type { PredictionOptions } from "../shared/options.js";

export interface LintInput {
  readonly checkout: Checkout;
  readonly settings: CheckoutOptions;
}

/** Throws `InputError` when the paths lie in no checkout or the configuration is invalid. */
export async function findLintInput(
  paths: readonly string[],
  options: PredictionOptions,
): Promise<LintInput> {
  const { builders, gnArgs, mounts, online, onProgress } = options;
  const checkout = withTopFiles(await openCheckout(paths.length > 0 ? paths : ["."], { online }));
  const config = await loadConfig(options.config, checkout.root);
  const registry = online
    ? new (await import("../../engine/predict/prebuilts/online.js")).Registry(onProgress)
    : undefined;
  return { checkout, settings: { config, builders, gnArgs, mounts, registry, cache: new PredictionCache() } };
}
