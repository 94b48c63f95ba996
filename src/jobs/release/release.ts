import type { ReleaseReport, Stage } from "../../model/reports/audit.js";
import { checkCall } from "../shared/check-call.js";
import type { JobOptions } from "../shared/options.js";

export interface ReleaseOptions extends JobOptions {
  /** The engine version. By default, the one that the flutter tool would use with this checkout. */
  engine?: string;
  /** By default `signed`. Builds of the master branch are `unsigned`. */
  stage?: Stage;
  /** A folder in which to keep the zips, under their published names. */
  keep?: string;
}

/** Downloads the zips that a checkout's released builders publish, and audits each against its prediction. */
export async function release(checkout = ".", options: ReleaseOptions = {}): Promise<ReleaseReport> {
  checkCall("release", checkout, options);
  const { runRelease } = await import("./read.js");
  return runRelease(checkout, options);
}
