// This file checks the types of GN values. An unknown value passes every check.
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

/** Returns the items of a list. An unknown list has a single unknown item, which stands for all its items. */
export function itemsOf(value: Value, at: Span = value.at): readonly Value[] {
  if (value.kind === "list") return value.items;
  if (value.kind === "unknown") return [value];
  throw wrongType("a list", value, at);
}

/** Returns the items of a list of strings, or no items when `value` is undefined. */
export function textsOf(value: Value | undefined, at?: Span): readonly Text[] {
  const items = value ? itemsOf(value, at) : [];
  for (let i = 0, item; (item = items[i]); i++) if (item.kind !== "string") expectText(item, at);
  return items as readonly Text[];
}
