// Draws the source lines of a finding with their labelled spans, in the style of rustc.
import type { Severity } from "../../model/rule.js";
import type { Location } from "../../model/source.js";
import { styled, widthOf } from "./lines.js";
import type { Line } from "./lines.js";

/** A longer line is cut down to the part around its span. */
const MAX_LINE_LENGTH = 140;
const CONTEXT_BEFORE = 40;

/** Returns the line as it is shown, split into the parts before, within and after the span. */
function excerpt({ snippet, line, column, endLine, endColumn }: Location) {
  const start = column - 1;
  const end = endLine === line ? endColumn - 1 : snippet.length;
  const from = Math.max(0, Math.min(start - CONTEXT_BEFORE, snippet.length - MAX_LINE_LENGTH));
  const to = from + MAX_LINE_LENGTH;
  const part = (a: number, b: number) => snippet.slice(a, Math.min(b, to)).replaceAll("\t", "    ");
  return {
    before: (from > 0 ? "..." : "") + part(from, start),
    within: part(start, end),
    after: part(end, to) + (to < snippet.length ? "..." : ""),
  };
}

/** Draws the locations, of which the first is the primary. `margin` must be as wide as the longest line number. */
export function snippetLines(locations: readonly Location[], severity: Severity, margin: string): Line[] {
  const lines: Line[] = [];
  const bar = styled("frame", `${margin} |`);
  for (const file of new Set(locations.map((location) => location.file))) {
    const inFile = locations.filter((location) => location.file === file);
    if (lines.length > 0) lines.push(bar);
    lines.push([styled("frame", `${margin}-->`), ` ${file}:${inFile[0]?.line}:${inFile[0]?.column}`], bar);

    let shown: { line: number; text: string } | undefined;
    for (const location of inFile.sort((a, b) => a.line - b.line || a.column - b.column)) {
      const { line, label } = location;
      const { before, within, after } = excerpt(location);
      const text = before + within + after;
      if (shown && line > shown.line + 1) lines.push(styled("frame", "..."));
      if (shown?.line !== line || shown.text !== text) {
        lines.push([styled("frame", `${String(line).padStart(margin.length)} |`), text && ` ${text}`]);
      }
      shown = { line, text };
      const primary = location === locations[0];
      const underline = (primary ? "^" : "-").repeat(Math.max(1, widthOf(within)));
      const pointer = styled(primary ? severity : "frame", `${underline} ${label}`.trimEnd());
      lines.push([bar, " ".repeat(widthOf(before) + 1), pointer]);
    }
  }
  return lines;
}
