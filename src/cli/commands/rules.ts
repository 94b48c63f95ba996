// Defines the `rules` command.
import type { Command } from "commander";
import type { RulesReport } from "../../jobs/list-rules.js";
import { styled, table } from "../../report/text/lines.js";
import type { Line } from "../../report/text/lines.js";
import type { SharedFlags } from "../flags.js";
import { runJob } from "../run.js";

function listing({ rules }: RulesReport): Line[] {
  return table(
    rules.map(({ id, severity, summary }) => [
      styled("strong", id),
      styled(severity === "off" ? "faint" : severity, severity),
      summary,
    ]),
  );
}

function pages({ rules }: RulesReport): Line[] {
  return rules.flatMap(({ id, severity, summary, page }) => [
    styled("strong", `# ${id} (${severity})`),
    ...`\n${summary}\n\n${page.trim()}`.split("\n"),
  ]);
}

export function addRules(program: Command): void {
  program
    .command("rules")
    .description("list the rules, or print one rule's page")
    .argument("[id]", "the id of the rule to print")
    .action(async (id: string | undefined, flags: SharedFlags) => {
      const { listRules } = await import("../../jobs/list-rules.js");
      await runJob(
        flags,
        (options) => listRules(id, options),
        (report) => ({ summary: id === undefined ? listing(report) : pages(report), omitVerdict: true }),
      );
    });
}
