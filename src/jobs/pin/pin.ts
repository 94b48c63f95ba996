// The `pin` job, which records the signers of a project's code in the configuration.
import type { PinReport } from "../../model/reports/project.js";
import { checkCall } from "../shared/check-call.js";
import { runVerifyRules } from "../verify/run-rules.js";
import { applyPlan } from "./apply.js";
import { findPinInput } from "./input.js";
import type { PinOptions } from "./input.js";
import { planPins } from "./plan.js";
import { readCodeToPin } from "./read.js";
import { pinReport } from "./report.js";

export type { PinOptions };

/** Records who signed the code at each path in the configuration's `signers`. Creates the file if it does not exist. */
export async function pin(
  paths: string | readonly string[] = ".",
  options: PinOptions = {},
): Promise<PinReport> {
  checkCall("pin", paths, options);
  const input = await findPinInput([paths].flat(), options);
  const facts = await readCodeToPin(input);
  const plan = planPins(facts, options.update ?? false, options.acceptUnsigned ?? false);
  const edit = await applyPlan(plan, input, facts);
  const findings = runVerifyRules(edit.facts, edit.request);
  if (edit.text !== input.file.text) input.file.save(edit.text);
  return pinReport(input, edit, findings);
}
