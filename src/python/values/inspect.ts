// Tells what a value is: its type, its number, its path, and why it is unknown.
import type { Unknown } from "../../model/source.js";
import { LibraryObject } from "./code.js";
import { Str } from "./str.js";
import { Class, Dict, Float, Instance, Maybe, Seq, UnknownValue, type Item, type Value } from "./values.js";

export function typeName(value: Value): string {
  if (value === null) return "NoneType";
  if (typeof value !== "object") return typeof value === "boolean" ? "bool" : "int";
  if (value instanceof Str) return value.isBytes ? "bytes" : "str";
  if (value instanceof Seq || value instanceof Dict || value instanceof LibraryObject) return value.type;
  if (value instanceof Instance) return value.type.name;
  if (value instanceof Float) return "float";
  return value instanceof Class ? "type" : value instanceof UnknownValue ? "object" : "function";
}

export function numberOf(value: Value | undefined): number | undefined {
  if (typeof value === "number") return value;
  if (value instanceof Instance) return value.number;
  return typeof value === "boolean" ? Number(value) : value instanceof Float ? value.value : undefined;
}

export function pathOf(value: Value | undefined): Str | undefined {
  return value instanceof LibraryObject && value.type === "Path" ? value.behaviour.path : undefined;
}

/** Returns the reason why a value, or something in it, is unknown. Returns undefined for a known value. */
export function causeOf(value: Item | undefined, depth = 0): Unknown | undefined {
  if (typeof value !== "object" || value === null || depth > 4) return undefined;
  if (value instanceof Maybe) return value.guard;
  if (value instanceof UnknownValue || value instanceof Str) return value.cause;
  let cause: Unknown | undefined;
  if (value instanceof Seq) for (const item of value.data) cause ??= causeOf(item, depth + 1);
  if (value instanceof Dict) {
    for (const slot of value.data.values()) {
      cause ??= slot.maybe ?? causeOf(slot.key, depth + 1) ?? causeOf(slot.value, depth + 1);
    }
  }
  return cause ?? pathOf(value)?.cause;
}
