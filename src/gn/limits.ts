import { InputError } from "../model/errors.js";
import { fileAndLine } from "../model/source.js";
import type { Span } from "../model/source.js";

/** Blocks, brackets and operators inside one another in a file, and lists and scopes in a value. */
export const MAX_NESTING = 250;
/** The nesting of all the template calls and imports that are under way, added up. */
export const MAX_CALL_DEPTH = 400;
/** The work of one build, which bounds its time and memory. */
export const MAX_WORK = 50_000_000;
/** The work of copying a list's item. */
export const ITEM_WORK = 3;
/** The work of a statement, or of making a value. */
export const STEP_WORK = 10;
/** The work of making a scope, a dep or an output. */
export const RECORD_WORK = 100;
/** The work of an error in a branch that may not run. */
export const ERROR_WORK = 1000;
/** The characters of a string, and the items of a value at all depths, where 4 characters count as one. */
export const MAX_VALUE_SIZE = 4_000_000;
export const MAX_TOOLCHAINS = 256;
/** Past this, a string that is one of several keeps only their common start and end. It is no error. */
export const MAX_OPTIONS = 8;

/** The work of copying or comparing a text. */
export function textWork(text: string): number {
  return 1 + (text.length >> 2);
}

export function pastLimit(at: Span, what: string, limit: number): InputError {
  return new InputError(`${fileAndLine(at)}: ${what}, past the limit of ${limit}`);
}

export function tooLarge(at: Span): InputError {
  return pastLimit(at, "a value has too many items or characters", MAX_VALUE_SIZE);
}

export function checkSize(size: number, at: Span): number {
  if (size > MAX_VALUE_SIZE) throw tooLarge(at);
  return size;
}
