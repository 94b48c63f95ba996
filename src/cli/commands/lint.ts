// Defines the `lint` command.
import { Option } from "commander";
import type { Command } from "commander";
import { lintSummary } from "../../report/summaries/lint.js";
import type { SharedFlags } from "../flags.js";
import { addPredictionFlags, predictionOptions } from "../prediction-flags.js";
import type { PredictionFlags } from "../prediction-flags.js";
import { runJob } from "../run.js";

interface LintFlags extends SharedFlags, PredictionFlags {
  base?: string;
  fix?: boolean;
  fixDryRun?: boolean;
}

export function addLint(program: Command): void {
  const command = program
    .command("lint")
    .description("predict the release zips of a checkout, and check their signing lists")
    .argument("[path...]", "a folder of the checkout, or files to report on (default: the current folder)")
    .option("--base <ref>", "report only what is new since the merge base with this git ref")
    .option("--fix", "edit the source files to fix the findings that have an automatic fix")
    .addOption(new Option("--fix-dry-run", "print the fixes as a diff, and write nothing").conflicts("fix"));
  addPredictionFlags(command).action(async (paths: string[], flags: LintFlags) => {
    const { lint } = await import("../../jobs/lint/lint.js");
    const fix = flags.fixDryRun ? "dry-run" : flags.fix;
    await runJob(
      flags,
      (options) => lint(paths, { ...options, ...predictionOptions(flags), base: flags.base, fix }),
      (report) => ({ summary: lintSummary(report, fix === "dry-run") }),
    );
  });
}
