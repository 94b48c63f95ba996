// The `release` job, which audits all the published zips of an engine version.
import { mapConcurrently } from "../../io/concurrency.js";
import { DOWNLOADS_AT_ONCE } from "../../io/limits.js";
import type { ReleaseReport } from "../../model/reports/audit.js";
import { predictZips } from "../audit/predict.js";
import { checkCall } from "../shared/check-call.js";
import { findReleaseInput } from "./input.js";
import type { ReleaseOptions } from "./input.js";
import { zipReader } from "./read.js";
import { releaseReport } from "./report.js";
import { runReleaseRules } from "./run-rules.js";

export type { ReleaseOptions };

/** Downloads the zips that a checkout's released builders publish, and audits each against its prediction. */
export async function release(checkout = ".", options: ReleaseOptions = {}): Promise<ReleaseReport> {
  checkCall("release", checkout, options);
  const input = await findReleaseInput(checkout, options);
  const { config, builders, zips } = input;
  const prediction = await predictZips(input.checkout, config, { onProgress: options.onProgress, builders });
  const read = zipReader(input, prediction, options);
  const results = await mapConcurrently(zips, DOWNLOADS_AT_ONCE, async (zip) =>
    runReleaseRules(await read(zip), config),
  );
  return releaseReport(input, results, options);
}
