// Colours a unified diff.
import { styled } from "./lines.js";
import type { Line } from "./lines.js";

export function diffLines(diff: string): Line[] {
  const lines = diff.split(/\r?\n/).slice(0, -1);
  return lines.map((line) => {
    if (/^(--- a\/|\+\+\+ b\/)/.test(line)) return styled("strong", line);
    if (line.startsWith("@@")) return styled("frame", line);
    return line.startsWith("+") ? styled("good", line) : line.startsWith("-") ? styled("error", line) : line;
  });
}
