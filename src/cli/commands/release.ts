// Defines the `release` command.
import { Option } from "commander";
import type { Command } from "commander";
import type { ReleaseOptions } from "../../jobs/release/release.js";
import { STAGES } from "../../model/reports/audit.js";
import { releaseSummary } from "../../report/summaries/release.js";
import type { SharedFlags } from "../flags.js";
import { runJob } from "../run.js";

export function addRelease(program: Command): void {
  program
    .command("release")
    .description("download and audit all published zips of an engine version")
    .argument("[checkout]", "a folder of the checkout that the version was built from", ".")
    .option("--engine <hash>", "the engine version (default: the one that the flutter tool would use)")
    .addOption(
      new Option(
        "--stage <stage>",
        "whether the zips are signed; those of master are not (default: signed)",
      ).choices(STAGES),
    )
    .option("--keep <dir>", "save the downloaded zips in this folder")
    .action(async (checkout: string, flags: SharedFlags & ReleaseOptions) => {
      const { release } = await import("../../jobs/release/release.js");
      await runJob(
        flags,
        (options) => release(checkout, { ...flags, ...options }),
        (report) => ({ summary: releaseSummary(report) }),
      );
    });
}
