// Type checks. An unknown passes for any type.
import { SourceError } from "../../model/errors.js";
import type { Span } from "../../model/source.js";
import type { Text, Value } from "./value.js";

export function describe(value: Value): string {
  if (value.kind === "unknown") return value.pattern === undefined ? "an unknown value" : "a string";
  return value.kind === "integer" ? "an integer" : `a ${value.kind}`;
}

export function wrongType(wanted: string, value: Value, at: Span): SourceError {
  return new SourceError(`expected ${wanted}, found ${describe(value)}`, at);
}

export function expectText(value: Value, at: Span = value.at): Text {
  if (value.kind !== "string" && value.kind !== "unknown") throw wrongType("a string", value, at);
  return value;
}

/** The items of a list. An unknown list has one item, which stands for all. */
export function itemsOf(value: Value, at: Span = value.at): readonly Value[] {
  if (value.kind === "list") return value.items;
  if (value.kind === "unknown") return [value];
  throw wrongType("a list", value, at);
}

/** The items of a list of strings that need not be set. */
export function textsOf(value: Value | undefined, at?: Span): readonly Text[] {
  const items = value ? itemsOf(value, at) : [];
  for (let i = 0, item; (item = items[i]); i++) if (item.kind !== "string") expectText(item, at);
  return items as readonly Text[];
}
