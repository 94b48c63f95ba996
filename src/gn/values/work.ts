// This file measures values and counts the work of a build, so that evaluation stops at the limits.
import type { InputError } from "../../model/errors.js";
import type { Span } from "../../model/source.js";
import { checkSize, MAX_NESTING, MAX_VALUE_SIZE, MAX_WORK, pastLimit, textWork } from "../limits.js";
import type { Value } from "./value.js";

/**
 * Returns the size of a value, and throws `InputError` past a limit. Values share their parts, so a few lines
 * of GN can build a huge value. Call this function before traversing a whole value.
 */
export function sizeOf(value: Value, at: Span, depth = 0): number {
  if (value.kind === "string") return textWork(value.value);
  if (value.kind === "unknown") return textWork(value.pattern ?? "");
  if (value.kind !== "list" && value.kind !== "scope") return 1;
  if (depth >= MAX_NESTING) throw pastLimit(at, "a value is nested too deeply", MAX_NESTING);
  const parts = value.kind === "list" ? value.items : [...value.members.values()];
  let size = 1;
  for (let i = 0, part; size <= MAX_VALUE_SIZE && (part = parts[i]); i++) size += sizeOf(part, at, depth + 1);
  return checkSize(size, at);
}

function tooMuchWork(at: Span): InputError {
  return pastLimit(at, "loops or templates take too many steps", MAX_WORK);
}

/** Counts the work of one build and throws `InputError` past `MAX_WORK`, so that no loop runs for long. */
export class WorkCounter {
  private total = 0;

  add(amount: number, at: Span): void {
    this.total += amount;
    if (this.total > MAX_WORK) throw tooMuchWork(at);
  }

  /** Adds the work of traversing a whole value. */
  addValue(value: Value, at: Span): void {
    this.total += value.kind === "string" ? textWork(value.value) : sizeOf(value, at);
    if (this.total > MAX_WORK) throw tooMuchWork(at);
  }

  addVariables(variables: ReadonlyMap<string, Value>, at: Span): void {
    this.addValue({ kind: "scope", members: variables, at }, at);
  }
}
