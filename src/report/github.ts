// GitHub Actions: workflow commands that annotate lines, and the Markdown of a step summary.
import type { Report } from "../model/report.js";
import type { Location } from "../model/source.js";
import { groupFaults } from "./faults.js";
import { printable, renderEach, renderLine } from "./lines.js";
import type { Line } from "./lines.js";
import { locationRemark, placesIn } from "./paths.js";
import { caveats, verdict } from "./text.js";

const COMMANDS = { error: "error", warning: "warning", note: "notice" } as const;
/** GitHub drops the whole summary of a step past 1 MiB. */
const MAX_SUMMARY_BYTES = 900_000;

function escapeData(lines: readonly string[]): string {
  return lines.map((line) => printable(line).replaceAll("%", "%25")).join("%0A");
}

function escapeProperty(value: string | number): string {
  return escapeData([String(value)]).replace(/[:,]/g, encodeURIComponent);
}

/** Columns are allowed only within one line. */
function position({ file, line, column, endLine, endColumn }: Location) {
  return { file, line, endLine, ...(line === endLine && { col: column, endColumn }) };
}

export function* annotations(report: Report): Generator<string> {
  const placesOf = placesIn(report);
  const faults = groupFaults(report.findings);
  for (const { first, remarks } of faults) {
    const { inside, outside } = placesOf(first);
    const [primary, ...related] = inside;
    const properties = Object.entries({ ...(primary && position(primary)), title: first.rule })
      .map(([name, value]) => `${name}=${escapeProperty(value)}`)
      .join(",");
    const text = escapeData([first.message, ...[...related, ...outside].map(locationRemark), ...remarks]);
    yield `::${COMMANDS[first.severity]} ${properties}::${text}\n`;
  }
  yield* renderEach([...caveats(report), verdict(report, faults.length)]);
}

/** The text report as an indented code block, which no audited name can close or turn into markup. */
export function stepSummary(lines: Iterable<Line>): string {
  let markdown = "### codesign-audit\n\n";
  let bytes = 0;
  for (const line of lines) {
    const text = `    ${renderLine(line)}\n`;
    bytes += Buffer.byteLength(text);
    if (bytes > MAX_SUMMARY_BYTES) return `${markdown}\nThe rest is too long to show here.\n\n`;
    markdown += text;
  }
  return `${markdown}\n`;
}
