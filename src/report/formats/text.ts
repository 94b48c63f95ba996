// Formats a report as text for people: the command's summary, the findings, and a closing verdict.
import type { Report } from "../../model/reports/report.js";
import { count } from "../../model/text.js";
import { groupFaults, severityCounts } from "../text/faults.js";
import type { Fault } from "../text/faults.js";
import { styled } from "../text/lines.js";
import type { Line } from "../text/lines.js";
import { snippetLines } from "../text/snippet.js";

/** What a command adds to the text report. */
export interface Presentation {
  /** The lines to print before the findings. */
  readonly summary?: readonly Line[];
  /** Leaves out the verdict, for a command such as `explain`, where "No problems found" would make no sense. */
  readonly omitVerdict?: boolean;
}

function faultLines({ first, remarks }: Fault): Line[] {
  const { severity, rule, message, locations } = first;
  const margin = " ".repeat(locations.reduce((width, { line }) => Math.max(width, String(line).length), 1));
  return [
    [styled(severity, `${severity}[${rule}]`), styled("strong", `: ${message}`)],
    ...snippetLines(locations, severity, margin),
    ...remarks.map((remark) => {
      const topic = remark.slice(0, remark.indexOf(": ") + 1);
      return [styled("frame", `${margin} = `), styled("strong", topic), remark.slice(topic.length)];
    }),
  ];
}

/** Returns the lines that say what was assumed and what was not checked. */
export function caveats({ assumed, notChecked }: Report): string[] {
  return [...assumed.map((it) => `assumed: ${it}`), ...notChecked.map((it) => `not checked: ${it}`)];
}

/** Returns the closing sentence. `faults` is the number of groups of findings that were printed. */
export function verdict({ findings, failures }: Report, faults: number): Line {
  const failed = failures.length > 0 ? `${count(failures.length, "input")} could not be checked.` : "";
  const worst = findings[0]?.severity;
  if (!worst) return failed ? styled("error", failed) : styled("good", "No problems found.");
  const grouped = faults < findings.length ? `, from ${count(faults, "distinct fault")}` : "";
  return styled(failed ? "error" : worst, `Found ${severityCounts(findings)}${grouped}. ${failed}`.trimEnd());
}

/** Yields the lines of the report one at a time, so that a long report is never held in memory. */
export function* textReport(
  report: Report,
  { summary = [], omitVerdict }: Presentation = {},
): Generator<Line> {
  const faults = groupFaults(report.findings);
  let blocks = 0;
  const block = (lines: readonly Line[]) => (lines.length > 0 && blocks++ > 0 ? ["", ...lines] : lines);
  yield* block(summary);
  for (const fault of faults) yield* block(faultLines(fault));
  yield* block([...caveats(report), ...(omitVerdict ? [] : [verdict(report, faults.length)])]);
}
