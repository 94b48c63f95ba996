// The `verify` job, which checks code signatures against the pinned signers.
import { InputError } from "../../model/errors.js";
import type { Codesign } from "../../model/facts/signature.js";
import type { VerifyReport } from "../../model/reports/project.js";
import { checkCall } from "../shared/check-call.js";
import { findVerifyInput } from "./input.js";
import { readFacts } from "./read.js";
import { throwIfOnlyAnError, verifyReport } from "./report.js";
import { hostCodesign } from "./request.js";
import type { VerifyOptions } from "./request.js";
import { runVerifyRules } from "./run-rules.js";

export type { VerifyOptions };

/** Runs `verify` with `available` as the host's codesign, which lets tests supply their own. */
export async function verifyOn(
  available: Codesign | undefined,
  inputs: readonly string[],
  options: VerifyOptions = {},
): Promise<VerifyReport> {
  const { sources, request } = await findVerifyInput(inputs, options, available);
  const facts = await readFacts(sources, request);
  const findings = runVerifyRules(facts, request);
  throwIfOnlyAnError(facts, findings, request);
  return verifyReport(facts, findings, request);
}

/** Verifies the outermost code in each binary, bundle, folder, archive, URL or Package.swift. */
export async function verify(
  inputs: string | readonly string[],
  options: VerifyOptions = {},
): Promise<VerifyReport> {
  // This check comes before `checkCall`, whose wording differs, because callers may match on this message.
  if (typeof options?.codesign === "string" && !["auto", "always", "never"].includes(options.codesign)) {
    throw new InputError("codesign must be auto, always or never");
  }
  checkCall("verify", inputs, options);
  return verifyOn(hostCodesign(), [...new Set([inputs].flat())], options);
}
