// Defines the `explain` command.
import type { Command } from "commander";
import { explanationTrees, zipListing } from "../../report/summaries/explain.js";
import type { SharedFlags } from "../flags.js";
import { addPredictionFlags, predictionOptions } from "../prediction-flags.js";
import type { PredictionFlags } from "../prediction-flags.js";
import { runJob } from "../run.js";

interface ExplainFlags extends SharedFlags, PredictionFlags {
  checkout?: string;
}

export function addExplain(program: Command): void {
  const command = program
    .command("explain")
    .description("show which zips hold a binary, how it gets there, and its signing list")
    .argument(
      "[binary]",
      "a file name, a path in a zip or the GN target that links it (default: list every zip)",
    )
    .option("--checkout <dir>", "a folder of the checkout (default: the current folder)");
  addPredictionFlags(command).action(async (binary: string | undefined, flags: ExplainFlags) => {
    const { explain } = await import("../../jobs/explain/explain.js");
    await runJob(
      flags,
      (options) => explain(binary, { ...options, ...predictionOptions(flags), checkout: flags.checkout }),
      (report) => ({
        summary: binary === undefined ? zipListing(report) : explanationTrees(report),
        omitVerdict: true,
      }),
    );
  });
}
