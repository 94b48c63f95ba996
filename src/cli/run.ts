import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { JobOptions } from "../jobs/options.js";
import { InputError, messageOf } from "../model/errors.js";
import type { Report } from "../model/report.js";
import { count } from "../model/text.js";
import { countOf } from "../report/faults.js";
import { jsonText } from "../report/json.js";
import { renderLines } from "../report/lines.js";
import { textReport } from "../report/text.js";
import type { Presentation } from "../report/text.js";
import type { SharedFlags } from "./flags.js";
import { hasColour, printError, withProgress } from "./terminal.js";

export const EXIT = { passed: 0, findings: 1, failed: 2 } as const;

function save(file: string, text: string, flag: "w" | "a"): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { flag });
  } catch (error) {
    throw new InputError(`cannot write ${file}: ${messageOf(error)}`);
  }
}

async function render(report: Report, present: () => Presentation, flags: SharedFlags): Promise<string> {
  switch (flags.format) {
    case "text": {
      const colour = flags.output === undefined && hasColour(process.stdout);
      return renderLines(textReport(report, present()), colour);
    }
    case "json":
      return jsonText(report);
    case "sarif": {
      const { RULES } = await import("../../rules/index.js");
      const { sarifLog } = await import("../report/sarif.js");
      return jsonText(sarifLog(report, RULES));
    }
    case "github": {
      const { annotations, stepSummary } = await import("../report/github.js");
      const presentation = present();
      const lines = textReport(report, presentation);
      const summaryFile = process.env["GITHUB_STEP_SUMMARY"];
      if (summaryFile) save(summaryFile, stepSummary(lines), "a");
      return presentation.omitVerdict ? renderLines(lines) : annotations(report);
    }
  }
}

/** Names on stderr any cause that the findings do not show, and gives the exit code. */
function conclude({ findings, failures }: Report, maxWarnings = Infinity): number {
  for (const { message } of failures) printError(message);
  if (failures.length > 0) return EXIT.failed;
  const warnings = countOf("warning", findings);
  if (warnings > maxWarnings)
    printError(`${count(warnings, "warning")}, but --max-warnings is ${maxWarnings}`);
  return warnings > maxWarnings || countOf("error", findings) > 0 ? EXIT.findings : EXIT.passed;
}

/** Runs a command's job, writes its report as the shared flags ask, and sets the exit code. */
export async function runJob<R extends Report>(
  flags: SharedFlags,
  job: (options: JobOptions) => Promise<R>,
  present: (report: R) => Presentation = () => ({}),
): Promise<void> {
  const report = await withProgress((onProgress) => job({ config: flags.config, onProgress }));
  const text = await render(report, () => present(report), flags);
  if (flags.output === undefined) process.stdout.write(text);
  else save(flags.output, text, "w");
  process.exitCode = conclude(report, flags.maxWarnings);
}
