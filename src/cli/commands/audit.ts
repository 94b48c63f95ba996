// Defines the `audit` command.
import { Option } from "commander";
import type { Command } from "commander";
import type { AuditOptions } from "../../jobs/audit/audit.js";
import { STAGES } from "../../model/reports/audit.js";
import { auditSummary } from "../../report/summaries/archives.js";
import type { SharedFlags } from "../flags.js";
import { runJob } from "../run.js";

export function addAudit(program: Command): void {
  program
    .command("audit")
    .description("check a release archive, before or after signing")
    .argument("<zip|dir|url...>", "an archive, its URL, or the folder that it was unpacked to")
    .option(
      "--checkout <dir>",
      "compare with the zip that this checkout would build, and show its source lines",
    )
    .option("--archive <name>", "the published name of the zip (default: detected from its path or contents)")
    .option("--lists <zip|dir>", "read the signing lists from this unsigned archive or folder")
    .addOption(
      new Option("--stage <stage>", "whether the archive is signed yet (default: detected)").choices(STAGES),
    )
    .option("--quick", "read only what the checks need, which skips most CRC checks")
    .action(async (inputs: string[], flags: SharedFlags & AuditOptions) => {
      const { audit } = await import("../../jobs/audit/audit.js");
      await runJob(
        flags,
        (options) => audit(inputs, { ...flags, ...options }),
        (report) => ({ summary: auditSummary(report) }),
      );
    });
}
