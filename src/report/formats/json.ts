// Formats a report as JSON that is safe to print to a terminal or a CI log.
import { UNPRINTABLE } from "../text/lines.js";

/** Snippets are cut to this length, because every finding on a minified file would otherwise repeat the whole file. */
const MAX_SNIPPET_LENGTH = 1000;
const VALUES_AT_ONCE = 256;

function clipSnippet(key: string, value: unknown): unknown {
  return key === "snippet" && typeof value === "string" ? value.slice(0, MAX_SNIPPET_LENGTH) : value;
}

function escapeUnits(text: string): string {
  return text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Escapes what `JSON.stringify` leaves as it is: C1 controls, bidirectional marks and the commands of CI runners. */
function safeJson(value: unknown, indent: string): string {
  return JSON.stringify(value, clipSnippet, 2)
    .replace(UNPRINTABLE, (unit) => (unit === "\n" ? unit + indent : escapeUnits(unit)))
    .replace(/\[(?<=##(?:vso)?\[)/g, escapeUnits);
}

/** Whether a value has more than `VALUES_AT_ONCE` values inside it. */
function isLarge(value: unknown): value is object {
  let left = VALUES_AT_ONCE;
  const exceedsLimit = (it: unknown): boolean =>
    --left < 0 ||
    (typeof it === "object" &&
      it !== null &&
      (Array.isArray(it) ? it : Object.values(it)).some(exceedsLimit));
  return exceedsLimit(value);
}

function* piecesOf(value: unknown, indent: string): Generator<string> {
  if (!isLarge(value)) return yield safeJson(value ?? null, indent);
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  let before = "";
  yield isList ? "[" : "{";
  for (const [key, member] of isList ? value.entries() : Object.entries(value)) {
    if (!isList && member === undefined) continue;
    yield `${before}\n${inner}${isList ? "" : `${safeJson(key, inner)}: `}`;
    yield* piecesOf(member, inner);
    before = ",";
  }
  yield `\n${indent}${isList ? "]" : "}"}`;
}

/** Yields plain data as indented JSON. The text comes in pieces, because it may be too long to hold in memory. */
export function* jsonPieces(value: unknown): Generator<string> {
  yield* piecesOf(value, "");
  yield "\n";
}
