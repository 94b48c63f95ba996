import { UNPRINTABLE } from "./lines.js";

/** Every finding on a minified file would otherwise repeat the whole file. */
const MAX_SNIPPET_LENGTH = 1000;

function clipSnippet(key: string, value: unknown): unknown {
  return key === "snippet" && typeof value === "string" ? value.slice(0, MAX_SNIPPET_LENGTH) : value;
}

function escapeUnits(text: string): string {
  return text.replace(/[^\n]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** JSON that is also safe to print: `JSON.stringify` lets C1 controls, bidi marks and runner commands through. */
export function jsonText(value: unknown): string {
  const json = JSON.stringify(value, clipSnippet, 2);
  return `${json.replace(UNPRINTABLE, escapeUnits).replace(/\[(?<=##(?:vso)?\[)/g, escapeUnits)}\n`;
}
