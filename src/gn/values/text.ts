// This file computes with strings that may be partly unknown.
import { SourceError } from "../../model/errors.js";
import type { Span } from "../../model/source.js";
import { caught } from "../errors.js";
import { MAX_OPTIONS, MAX_VALUE_SIZE, tooLarge } from "../limits.js";
import { HOLE, patternOf } from "./value.js";
import type { Cause, StringValue, Text, UnknownValue, Value } from "./value.js";

export function stringValue(value: string, at: Span): StringValue {
  return { kind: "string", value, at };
}

function checkedText(pattern: string, cause: Cause | undefined, at: Span): Text {
  if (pattern.length > MAX_VALUE_SIZE) throw tooLarge(at);
  return cause ? fromPattern(pattern, cause, at) : { kind: "string", value: pattern, at };
}

export function unknownValue(cause: Cause, at: Span): UnknownValue {
  return { kind: "unknown", cause, at };
}

/** Tells whether a value is a string, or is unknown and so may be a string. */
export function isText(value: Value): value is Text {
  return value.kind === "string" || value.kind === "unknown";
}

/** Tells whether a value is certainly a string, even if its characters are unknown. */
export function isString(value: Value): boolean {
  return value.kind === "string" || (value.kind === "unknown" && value.pattern !== undefined);
}

/**
 * Returns an unknown string when `pattern` contains a `HOLE` and `cause` is set, and a known string
 * otherwise.
 */
export function fromPattern(
  pattern: string,
  cause: Cause | undefined,
  at: Span,
  options?: readonly StringValue[],
): Text {
  if (!cause || !pattern.includes(HOLE)) return stringValue(pattern, at);
  const single = pattern.includes(HOLE + HOLE) ? pattern.replace(/\uFFFF{2,}/g, HOLE) : pattern;
  return { kind: "unknown", cause, pattern: single, options, at };
}

/** Returns the strings that a text may be, or undefined when they are not all known. */
export function optionsOf(text: Text): readonly StringValue[] | undefined {
  return text.kind === "string" ? [text] : text.options;
}

/** Returns a pattern that matches every string that either `a` or `b` matches. */
function commonPattern(a: string, b: string): string {
  if (a === b) return a;
  const shorter = Math.min(a.length, b.length);
  let head = 0;
  while (head < shorter && a[head] === b[head]) head++;
  let tail = 0;
  while (head + tail < shorter && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return a.slice(0, head) + HOLE + a.slice(a.length - tail);
}

/** Returns a text that is one of `texts`, which must not be empty. `cause` says why the choice is unknown. */
export function oneOf(texts: readonly Text[], cause: Cause, at: Span): Text {
  // The options are ordered by the last occurrence of each string, and keep the position of its first
  // occurrence.
  const byValue = new Map<string, StringValue>();
  const add = (option: StringValue) => {
    const first = byValue.get(option.value);
    if (first) byValue.delete(option.value);
    byValue.set(option.value, first ?? option);
  };
  let isComplete = true;
  let pattern: string | undefined;
  for (let i = 0, text; (text = texts[i]); i++) {
    if (text.kind === "string") add(text);
    else if (text.options) text.options.forEach(add);
    else isComplete = false;
    pattern = commonPattern(pattern ?? patternOf(text), patternOf(text));
  }
  const options = isComplete && byValue.size <= MAX_OPTIONS ? [...byValue.values()] : undefined;
  if (options?.length === 1 && options[0]) return options[0];
  return fromPattern(pattern ?? HOLE, cause, at, options);
}

/**
 * Applies a function of strings to texts. `compute` must keep each `HOLE` in its result, or return a `HOLE`
 * for any part that depends on one.
 */
export function combine(texts: readonly Text[], at: Span, compute: (...strings: string[]) => string): Text {
  const patterns: string[] = [];
  let cause: Cause | undefined;
  let choices = 1;
  for (let i = 0, text; (text = texts[i]); i++) {
    if (text.kind === "string") patterns.push(text.value);
    else {
      patterns.push(text.pattern ?? HOLE);
      cause ??= text.cause;
      choices *= text.options?.length ?? Infinity;
    }
  }
  if (cause && choices <= MAX_OPTIONS) return combineOptions(texts, cause, at, compute);
  return checkedText(compute(...patterns), cause, at);
}

function combineOptions(
  texts: readonly Text[],
  cause: Cause,
  at: Span,
  compute: (...strings: string[]) => string,
): Text {
  let choices: string[][] = [[]];
  for (const options of texts.map(optionsOf))
    choices = choices.flatMap((chosen) => options?.map((option) => [...chosen, option.value]) ?? []);
  // A combination of options that fails may never occur in a real build, so it is an error only when all
  // fail.
  const outcomes = choices.map((choice) => caught(() => checkedText(compute(...choice), cause, at)));
  const results = outcomes.filter((outcome): outcome is Text => !(outcome instanceof SourceError));
  if (results.length === 0) throw outcomes[0];
  return oneOf(results, cause, at);
}

export function concat(left: Text, right: Text, at: Span): Text {
  if (left.kind === "string" && right.kind === "string")
    return checkedText(left.value + right.value, undefined, at);
  return combine([left, right], at, (a, b) => a + b);
}
