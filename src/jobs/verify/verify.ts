import { findConfig, loadConfig } from "../../config/load.js";
import { InputError } from "../../model/errors.js";
import type { Codesign } from "../../model/facts/signature.js";
import type { VerifyReport } from "../../model/reports/project.js";
import { checkCall } from "../shared/check-call.js";
import { judge } from "./run-rules.js";
import { reportOf } from "./report.js";
import { hostCodesign, requestOf } from "./request.js";
import type { VerifyOptions } from "./request.js";
import { findSources } from "./sources.js";
import { readSources, survey } from "./read.js";

export type { VerifyOptions };

/** `verify`, on a host whose codesign is `available`. */
export async function verifyOn(
  available: Codesign | undefined,
  inputs: readonly string[],
  options: VerifyOptions = {},
): Promise<VerifyReport> {
  const configFile = findConfig(options.config);
  const config = await loadConfig(configFile);
  const request = await requestOf(inputs, { ...options, config: configFile }, config, available);

  const sources = await findSources(inputs);
  const readings = await readSources(sources, request);
  const found = survey(sources, readings, request);
  const findings = judge(found, request);

  // When the only input gave nothing but an error, there is no report to give.
  const gaveNothing = readings.every(({ error }) => error) && findings.length === 0;
  const [failure, ...others] = found.failures;
  if (gaveNothing && inputs.length === 1 && failure && others.length === 0) {
    throw readings[0]?.error ?? new InputError(failure.message);
  }
  return reportOf(found, findings, request);
}

/** Verifies the outermost code in each binary, bundle, folder, archive, URL or Package.swift. */
export async function verify(
  inputs: string | readonly string[],
  options: VerifyOptions = {},
): Promise<VerifyReport> {
  // This refusal keeps the wording that it was released with, which differs from that of `checkCall`.
  if (typeof options?.codesign === "string" && !["auto", "always", "never"].includes(options.codesign)) {
    throw new InputError("codesign must be auto, always or never");
  }
  checkCall("verify", inputs, options);
  return verifyOn(hostCodesign(), [...new Set([inputs].flat())], options);
}
