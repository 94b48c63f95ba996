// This file converts values to text, for string interpolation and for written files (`gn help
// io_conversion`).
import { SourceError } from "../../model/errors.js";
import type { Span } from "../../model/source.js";
import { compareText } from "../../model/text.js";
import { uncertaintyIn, lengthUncertainty } from "./compare.js";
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

/** Returns the text of an item or member, or a `HOLE` when the item or member is conditional. */
function textOrHole(value: Value, text: string): string {
  return value.maybe ? HOLE : text;
}

function memberLines(scope: ScopeValue): string {
  const lines = sortedMembers(scope).map(([name, value]) =>
    textOrHole(value, `  ${name} = ${sourceText(value)}\n`),
  );
  return lines.join("") + (scope.open ? HOLE : "");
}

/** Returns a value as GN source text, with a `HOLE` for each unknown part. */
export function sourceText(value: Value): string {
  switch (value.kind) {
    case "boolean":
    case "integer":
      return String(value.value);
    case "string":
      return quote(value.value);
    case "unknown":
      return value.pattern === undefined ? HOLE : quote(value.pattern);
    case "list":
      return `[${lengthUncertainty(value.items) ? HOLE : value.items.map(sourceText).join(", ")}]`;
    case "scope":
      return value.members.size === 0 && !value.open ? "{ }" : `{\n${memberLines(value)}}`;
  }
}

function unquotedText(value: Value): string {
  return isText(value) ? patternOf(value) : sourceText(value);
}

function jsonText(value: Value, indent: string): string {
  if (value.kind !== "list" && value.kind !== "scope") return sourceText(value);
  if (lengthUncertainty(value.kind === "list" ? value.items : [...value.members.values()])) return HOLE;
  if (value.kind === "scope" && value.open) return HOLE;
  const inner = `${indent}  `;
  const lines =
    value.kind === "list"
      ? value.items.map((item) => inner + jsonText(item, inner))
      : sortedMembers(value).map(([name, member]) => `${inner}"${name}": ${jsonText(member, inner)}`);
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

function convertedText(value: Value, conversion: string): string {
  if (value.kind === "unknown" && value.pattern === undefined) return HOLE;
  if (value.kind === "list" && (conversion === "" || conversion === "list lines")) {
    return value.items.map((item) => textOrHole(item, `${unquotedText(item)}\n`)).join("");
  }
  if (value.kind === "scope" && conversion === "scope") return memberLines(value);
  if (conversion === "json" && (value.kind === "list" || value.kind === "scope")) return jsonText(value, "");
  const quoted = conversion === "json" || conversion === (isText(value) ? "value" : "string");
  return quoted ? `"${unquotedText(value)}"` : unquotedText(value);
}

/** Returns the text that gn writes for a value under an output conversion. */
export function outputText(value: Value, conversion: string): Text {
  sizeOf(value, value.at);
  return fromPattern(convertedText(value, conversion), uncertaintyIn(value), value.at);
}

/** Returns the text that a value contributes when it is interpolated into a string. */
export function interpolatedText(value: Value): Text {
  return isText(value) ? value : fromPattern(sourceText(value), uncertaintyIn(value), value.at);
}
