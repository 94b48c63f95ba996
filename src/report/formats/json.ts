import { UNPRINTABLE } from "../text/lines.js";

/** Every finding on a minified file would otherwise repeat the whole file. */
const MAX_SNIPPET_LENGTH = 1000;
const VALUES_AT_ONCE = 256;

function clipSnippet(key: string, value: unknown): unknown {
  return key === "snippet" && typeof value === "string" ? value.slice(0, MAX_SNIPPET_LENGTH) : value;
}

function escapeUnits(text: string): string {
  return text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** `JSON.stringify` lets C1 controls, bidi marks and runner commands through. */
function safeJson(value: unknown, indent: string): string {
  return JSON.stringify(value, clipSnippet, 2)
    .replace(UNPRINTABLE, (unit) => (unit === "\n" ? unit + indent : escapeUnits(unit)))
    .replace(/\[(?<=##(?:vso)?\[)/g, escapeUnits);
}

/** Whether a value has more than `VALUES_AT_ONCE` values inside it. */
function isLarge(value: unknown): value is object {
  let left = VALUES_AT_ONCE;
  const passes = (it: unknown): boolean =>
    --left < 0 ||
    (typeof it === "object" && it !== null && (Array.isArray(it) ? it : Object.values(it)).some(passes));
  return passes(value);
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

/** Indented JSON of plain data that is also safe to print. It comes in pieces, as it may be too long to hold. */
export function* jsonPieces(value: unknown): Generator<string> {
  yield* piecesOf(value, "");
  yield "\n";
}
