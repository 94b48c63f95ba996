// This file sets the limits on GN evaluation, and the units of work that each operation counts as.
import { InputError } from "../model/errors.js";
import { fileAndLine } from "../model/source.js";
import type { Span } from "../model/source.js";

/** The deepest nesting of blocks, brackets and operators in a file, and of lists and scopes in a value. */
export const MAX_NESTING = 250;
/** The limit on the summed nesting depths of all template calls and imports that are in progress. */
export const MAX_CALL_DEPTH = 400;
/** The most units of work that one build may do. This bounds the build's time and memory. */
export const MAX_WORK = 50_000_000;
/** The work of copying a list's item. */
export const ITEM_WORK = 3;
/** The work of a statement, or of making a value. */
export const STEP_WORK = 10;
/** The work of making a scope, a dep or an output. */
export const RECORD_WORK = 100;
/** The work of an error in a branch that may not run. */
export const ERROR_WORK = 1000;
/**
 * The most characters in a string, and the most items in a value at all depths, where 4 characters count as
 * one item.
 */
export const MAX_VALUE_SIZE = 4_000_000;
export const MAX_TOOLCHAINS = 256;
/**
 * The most options that an unknown string tracks. With more, the string keeps only their common prefix and
 * suffix, and no error is raised.
 */
export const MAX_OPTIONS = 8;

/** Returns the work of copying or comparing a string. */
export function textWork(text: string): number {
  return 1 + (text.length >> 2);
}

export function pastLimit(at: Span, what: string, limit: number): InputError {
  return new InputError(`${fileAndLine(at)}: ${what}, past the limit of ${limit}`);
}

export function tooLarge(at: Span): InputError {
  return pastLimit(at, "a value has too many items or characters", MAX_VALUE_SIZE);
}

/** Returns `size`, or throws `InputError` when it is past `MAX_VALUE_SIZE`. */
export function checkSize(size: number, at: Span): number {
  if (size > MAX_VALUE_SIZE) throw tooLarge(at);
  return size;
}
