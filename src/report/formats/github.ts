// Formats a report for GitHub Actions, as workflow commands that annotate lines and as a Markdown step summary.
import type { Report } from "../../model/reports/report.js";
import type { Location } from "../../model/source.js";
import { count } from "../../model/text.js";
import { groupFaults } from "../text/faults.js";
import type { Fault } from "../text/faults.js";
import { printable, renderEach, renderLine } from "../text/lines.js";
import type { Line } from "../text/lines.js";
import { locationRemark, placesIn } from "./paths.js";
import type { Places } from "./paths.js";
import { caveats, verdict } from "./text.js";

const COMMANDS = { error: "error", warning: "warning", note: "notice" } as const;
/** GitHub shows this many annotations of each level for a step, and silently drops the others. */
const MAX_ANNOTATIONS = 10;
/** GitHub drops the whole summary of a step if it is larger than 1 MiB. */
const MAX_SUMMARY_BYTES = 900_000;

function escapeData(lines: readonly string[]): string {
  return lines.map((line) => printable(line).replaceAll("%", "%25")).join("%0A");
}

function escapeProperty(value: string | number): string {
  return escapeData([String(value)]).replace(/[:,]/g, encodeURIComponent);
}

/** GitHub allows columns only in an annotation of a single line. */
function position({ file, line, column, endLine, endColumn }: Location) {
  return { file, line, endLine, ...(line === endLine && { col: column, endColumn }) };
}

interface Annotation extends Fault {
  readonly places: Places;
}

function placeOf({ inside: [primary], subject }: Places) {
  return primary ? position(primary) : subject === undefined ? undefined : { file: subject, line: 1 };
}

function textOf({ first, remarks, places: { inside, outside } }: Annotation): string[] {
  return [first.message, ...[...inside.slice(1), ...outside].map(locationRemark), ...remarks];
}

function command(annotation: Annotation, postscript: readonly string[]): string {
  const { severity, rule } = annotation.first;
  const properties = Object.entries({ ...placeOf(annotation.places), title: rule })
    .map(([name, value]) => `${name}=${escapeProperty(value)}`)
    .join(",");
  return `::${COMMANDS[severity]} ${properties}::${escapeData([...textOf(annotation), ...postscript])}\n`;
}

/**
 * Returns a fault as plain log lines. Each starts with fixed text, so that the runner cannot mistake it for a
 * command.
 */
function logLines(annotation: Annotation): string[] {
  const { severity, rule } = annotation.first;
  const place = placeOf(annotation.places);
  const [message, ...remarks] = textOf(annotation);
  const at = place ? ` ${place.file}:${place.line}` : "";
  return [`${severity}[${rule}]${at}: ${message}`, ...remarks.map((remark) => `  = ${remark}`)];
}

/**
 * Orders annotations round-robin by rule, so that many faults of one rule do not hide those of another. Within a rule
 * and within a round, faults at a line of the repository come first, then faults about a whole file.
 */
function mostUsefulFirst(all: readonly Annotation[]): Annotation[] {
  const rank = ({ places }: Annotation) =>
    places.inside.length > 0 ? 0 : places.subject === undefined ? 2 : 1;
  const turns = new Map<string, number>();
  return all
    .toSorted((a, b) => rank(a) - rank(b))
    .map((annotation) => {
      const turn = turns.get(annotation.first.rule) ?? 0;
      turns.set(annotation.first.rule, turn + 1);
      return { annotation, turn };
    })
    .sort((a, b) => a.turn - b.turn)
    .map(({ annotation }) => annotation);
}

/**
 * Yields the annotations. Faults past GitHub's limit are counted in the last annotation of their level, and printed
 * as plain text.
 */
export function* annotations(report: Report): Generator<string> {
  const placesOf = placesIn(report);
  const faults = groupFaults(report.findings).map((fault) => ({ ...fault, places: placesOf(fault.first) }));
  for (const severity of Object.keys(COMMANDS)) {
    const ordered = mostUsefulFirst(faults.filter(({ first }) => first.severity === severity));
    const [shown, rest] = [ordered.slice(0, MAX_ANNOTATIONS), ordered.slice(MAX_ANNOTATIONS)];
    const more = `${count(rest.length, `more ${severity}`)}, past GitHub's limit of ${MAX_ANNOTATIONS} annotations`;
    for (const annotation of shown) {
      const isCutAfter = rest.length > 0 && annotation === shown.at(-1);
      yield command(annotation, isCutAfter ? [`The log and the job's summary have ${more}.`] : []);
    }
    if (rest.length > 0) yield* renderEach([`${more}:`]);
    for (const annotation of rest) yield* renderEach(logLines(annotation));
  }
  yield* renderEach([...caveats(report), verdict(report, faults.length)]);
}

/** Returns the text report as an indented code block, which no audited name can close or turn into markup. */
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
