// Runs a job for a command: shows its progress, writes its report and sets the exit code.
import type { JobOptions } from "../jobs/shared/options.js";
import type { Report } from "../model/reports/report.js";
import { count } from "../model/text.js";
import { jsonPieces } from "../report/formats/json.js";
import { textReport } from "../report/formats/text.js";
import type { Presentation } from "../report/formats/text.js";
import { countOf } from "../report/text/faults.js";
import { renderEach } from "../report/text/lines.js";
import type { SharedFlags } from "./flags.js";
import { print, save } from "./output.js";
import { hasColour, printError, withProgress } from "./terminal.js";

export const EXIT = { passed: 0, findings: 1, failed: 2 } as const;

async function render(
  report: Report,
  present: () => Presentation,
  flags: SharedFlags,
): Promise<Iterable<string>> {
  switch (flags.format) {
    case "text": {
      const colour = flags.output === undefined && hasColour(process.stdout);
      return renderEach(textReport(report, present()), colour);
    }
    case "json":
      return jsonPieces(report);
    case "sarif": {
      const { RULES } = await import("../../rules/index.js");
      const { sarifLog } = await import("../report/formats/sarif.js");
      return jsonPieces(sarifLog(report, RULES));
    }
    case "github": {
      const { annotations, stepSummary } = await import("../report/formats/github.js");
      const presentation = present();
      const summaryFile = process.env["GITHUB_STEP_SUMMARY"];
      if (summaryFile) save(summaryFile, [stepSummary(textReport(report, presentation))], "a");
      return presentation.omitVerdict ? renderEach(textReport(report, presentation)) : annotations(report);
    }
  }
}

/** Returns the exit code, and prints to stderr any reason for it that the findings do not show. */
function exitCodeFor({ findings, failures }: Report, maxWarnings = Infinity): number {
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
  if (flags.output === undefined) await print(text);
  else save(flags.output, text, "w");
  const code = exitCodeFor(report, flags.maxWarnings);
  // A failed write has already set the exit code.
  process.exitCode ??= code;
}
