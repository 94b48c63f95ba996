// Defines the `pin` command.
import type { Command } from "commander";
import type { PinOptions } from "../../jobs/pin/pin.js";
import { pinSummary } from "../../report/summaries/pin.js";
import type { SharedFlags } from "../flags.js";
import { runJob } from "../run.js";
import { codesignOption } from "./verify.js";

export function addPin(program: Command): void {
  program
    .command("pin")
    .description("record who signed a project's code in codesign-audit.json, for verify to check")
    .argument("[path...]", "a project folder, or any other input that verify takes", ["."])
    .option("--update", "also replace the pins that no longer match, and drop those that match nothing")
    .option("--accept-unsigned", "also record unsigned and ad hoc code, by a digest of its contents")
    .addOption(codesignOption())
    .action(async (paths: string[], flags: SharedFlags & PinOptions) => {
      const { pin } = await import("../../jobs/pin/pin.js");
      await runJob(
        flags,
        (options) => pin(paths, { ...flags, ...options }),
        (report) => ({ summary: pinSummary(report) }),
      );
    });
}
