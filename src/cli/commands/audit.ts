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
    .argument("<zip|dir|url...>", "an archive, or the folder that it unpacks to")
    .option("--checkout <dir>", "compare with what this checkout predicts, and point at its lines")
    .option("--archive <name>", "the published name of the zip (default: told from its path or contents)")
    .option("--lists <zip|dir>", "the archive as it was before signing, or a folder with its lists")
    .addOption(new Option("--stage <stage>", "the stage (default: told from the archive)").choices(STAGES))
    .option("--quick", "read only what the checks need, and so check few CRCs")
    .action(async (inputs: string[], flags: SharedFlags & AuditOptions) => {
      const { audit } = await import("../../jobs/audit/audit.js");
      await runJob(
        flags,
        (options) => audit(inputs, { ...flags, ...options }),
        (report) => ({ summary: auditSummary(report) }),
      );
    });
}
