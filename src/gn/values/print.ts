// The text of a value: in a string, and in a file (`gn help io_conversion`).
import { SourceError } from "../../model/errors.js";
import type { Span } from "../../model/source.js";
import { compareText } from "../../model/text.js";
import { doubtIn, doubtOfLength } from "./compare.js";
import { wrongType } from "./expect.js";
import { fromPattern, isText } from "./text.js";
import { HOLE, patternOf } from "./value.js";
import type { ScopeValue, Text, Value } from "./value.js";
import { sizeOf } from "./work.js";

function quote(text: string): string {
  // A backslash is doubled only where gn would otherwise read it as an escape.
  return `"${text.replace(/\\(?=[\\"$]|$)|["$]/g, "\\$&")}"`;
}

function sortedMembers(scope: ScopeValue): [string, Value][] {
  return [...scope.members].sort(([a], [b]) => compareText(a, b));
}

/** One run of text for an item or member, or a hole if it may not be there. */
function part(value: Value, text: string): string {
  return value.maybe ? HOLE : text;
}

function memberLines(scope: ScopeValue): string {
  const lines = sortedMembers(scope).map(([name, value]) => part(value, `  ${name} = ${source(value)}\n`));
  return lines.join("") + (scope.open ? HOLE : "");
}

/** A value as GN source text, with a hole for each part that is unknown. */
export function source(value: Value): string {
  switch (value.kind) {
    case "boolean":
    case "integer":
      return String(value.value);
    case "string":
      return quote(value.value);
    case "unknown":
      return value.pattern === undefined ? HOLE : quote(value.pattern);
    case "list":
      return `[${doubtOfLength(value.items) ? HOLE : value.items.map(source).join(", ")}]`;
    case "scope":
      return value.members.size === 0 && !value.open ? "{ }" : `{\n${memberLines(value)}}`;
  }
}

function plain(value: Value): string {
  return isText(value) ? patternOf(value) : source(value);
}

function json(value: Value, indent: string): string {
  if (value.kind !== "list" && value.kind !== "scope") return source(value);
  if (doubtOfLength(value.kind === "list" ? value.items : [...value.members.values()])) return HOLE;
  if (value.kind === "scope" && value.open) return HOLE;
  const inner = `${indent}  `;
  const lines =
    value.kind === "list"
      ? value.items.map((item) => inner + json(item, inner))
      : sortedMembers(value).map(([name, member]) => `${inner}"${name}": ${json(member, inner)}`);
  const [open, close] = value.kind === "list" ? "[]" : "{}";
  return `${open}\n${lines.join(",\n")}\n${indent}${close}`;
}

/** Throws `SourceError` unless gn can write the value under that conversion. */
export function checkConversion(value: Value, conversion: string, at: Span): void {
  if (!["", "list lines", "string", "value", "json", "scope"].includes(conversion)) {
    throw new SourceError(`${quote(conversion)} is not an output conversion`, at);
  }
  const wanted = conversion === "list lines" ? "list" : conversion === "scope" ? "scope" : value.kind;
  if (value.kind !== wanted && value.kind !== "unknown") throw wrongType(`a ${wanted}`, value, at);
}

function converted(value: Value, conversion: string): string {
  if (value.kind === "unknown" && value.pattern === undefined) return HOLE;
  if (value.kind === "list" && (conversion === "" || conversion === "list lines")) {
    return value.items.map((item) => part(item, `${plain(item)}\n`)).join("");
  }
  if (value.kind === "scope" && conversion === "scope") return memberLines(value);
  if (conversion === "json" && (value.kind === "list" || value.kind === "scope")) return json(value, "");
  const quoted = conversion === "json" || conversion === (isText(value) ? "value" : "string");
  return quoted ? `"${plain(value)}"` : plain(value);
}

/** The text that gn writes for a value under an output conversion. */
export function outputText(value: Value, conversion: string): Text {
  sizeOf(value, value.at);
  return fromPattern(converted(value, conversion), doubtIn(value), value.at);
}

/** What a value adds to a string that it is expanded in. */
export function expanded(value: Value): Text {
  return isText(value) ? value : fromPattern(source(value), doubtIn(value), value.at);
}
