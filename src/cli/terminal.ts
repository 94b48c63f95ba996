// Prints errors and progress to stderr, and decides whether to use colour.
import { withoutCredentialsInText } from "../io/url.js";
import type { Progress } from "../jobs/shared/options.js";
import { printable, renderLines, styled, widthOf } from "../report/text/lines.js";

const REDRAW_INTERVAL_MS = 80;
const CLEAR_LINE = "\r\x1b[K";

function isTerminal(stream: NodeJS.WriteStream): boolean {
  return Boolean(stream.isTTY) && process.env["TERM"] !== "dumb";
}

export function hasColour(stream: NodeJS.WriteStream): boolean {
  return isTerminal(stream) && !process.env["NO_COLOR"];
}

export function printError(message: string): void {
  const line = [styled("error", "error"), `: ${withoutCredentialsInText(message)}`];
  process.stderr.write(renderLines([line], hasColour(process.stderr)));
}

/** Cuts a line to the terminal's width, because a line that wraps cannot be overwritten. */
function fit(text: string, columns: number): string {
  const characters = Array.from(printable(text)).slice(0, columns);
  while (widthOf(characters.join("")) > columns) characters.pop();
  return characters.join("");
}

/** Runs a job with one line of progress on stderr, if that is a terminal, and clears it afterwards. */
export async function withProgress<T>(
  job: (onProgress?: (progress: Progress) => void) => Promise<T>,
): Promise<T> {
  const { stderr } = process;
  if (!isTerminal(stderr)) return job();
  // Redrawing is throttled by the clock, because a timer would not fire while a job works synchronously.
  let drawnAt = -Infinity;
  try {
    return await job(({ message, done, total }) => {
      if (performance.now() - drawnAt < REDRAW_INTERVAL_MS) return;
      drawnAt = performance.now();
      const share = done !== undefined && total ? `${Math.floor((100 * done) / total)}% ` : "";
      stderr.write(CLEAR_LINE + fit(share + message, (stderr.columns || 80) - 1));
    });
  } finally {
    if (drawnAt > -Infinity) stderr.write(CLEAR_LINE);
  }
}
