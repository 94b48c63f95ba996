// The predict stage of `lint` and `explain`, which works out what each zip of the checkout will hold.
import { predictCheckout } from "../../engine/predict/predict-checkout.js";
import type { CheckoutPrediction } from "../../engine/predict/predict-checkout.js";
import type { BaseResult } from "./base.js";
import type { LintInput } from "./input.js";

/** Predicts the checkout's zips. Given a git ref, it also returns the state at the merge base with that ref. */
export async function predict(
  input: LintInput,
  baseRef?: string,
): Promise<{ prediction: CheckoutPrediction; before?: BaseResult }> {
  if (baseRef === undefined) return { prediction: await predictCheckout(input.checkout, input.settings) };
  const { predictWithBase } = await import("./base.js");
  return predictWithBase(input, baseRef);
}
