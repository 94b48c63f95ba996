// Computing with strings that may be unknown in part.
import { SourceError } from "../model/errors.js";
import type { Span } from "../model/source.js";
import { caught } from "./errors.js";
import { checkSize, MAX_OPTIONS } from "./limits.js";
import { HOLE, patternOf } from "./value.js";
import type { Cause, StringValue, Text, UnknownValue, Value } from "./value.js";

export function stringValue(value: string, at: Span): StringValue {
  return { kind: "string", value, at };
}

function checkedString(value: string, at: Span): StringValue {
  checkSize(value.length, at);
  return stringValue(value, at);
}

export function unknownValue(cause: Cause, at: Span): UnknownValue {
  return { kind: "unknown", cause, at };
}

export function isText(value: Value): value is Text {
  return value.kind === "string" || value.kind === "unknown";
}

export function fromPattern(pattern: string, cause: Cause | undefined, at: Span): Text {
  if (!cause || !pattern.includes(HOLE)) return stringValue(pattern, at);
  return { kind: "unknown", cause, pattern: pattern.replace(/\uFFFF{2,}/g, HOLE), at };
}

/** The strings that a text may be, if they are few. */
export function optionsOf(text: Text): readonly StringValue[] | undefined {
  return text.kind === "string" ? [text] : text.options;
}

/** A pattern that matches whatever either of two does. */
function widen(a: string, b: string): string {
  if (a === b) return a;
  const shorter = Math.min(a.length, b.length);
  let head = 0;
  while (head < shorter && a[head] === b[head]) head++;
  let tail = 0;
  while (head + tail < shorter && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return a.slice(0, head) + HOLE + a.slice(a.length - tail);
}

/** One of several texts (at least one), and `cause` says why we cannot tell which. */
export function oneOf(texts: readonly Text[], cause: Cause, at: Span): Text {
  const all = texts.flatMap((text) => optionsOf(text) ?? []);
  const options = [...new Map(all.toReversed().map((option) => [option.value, option])).values()].reverse();
  const complete = texts.every(optionsOf) && options.length <= MAX_OPTIONS;
  if (complete && options.length === 1 && options[0]) return options[0];
  const widened = fromPattern(texts.map(patternOf).reduce(widen), cause, at);
  return complete && widened.kind === "unknown" ? { ...widened, options } : widened;
}

/** Applies a function of strings to texts. It must carry each `HOLE` along, or give one for what it loses. */
export function combine(texts: readonly Text[], at: Span, compute: (...strings: string[]) => string): Text {
  const known: string[] = [];
  let cause: Cause | undefined;
  for (let i = 0, text; (text = texts[i]); i++) {
    if (text.kind === "string") known.push(text.value);
    else cause ??= text.cause;
  }
  if (!cause) return checkedString(compute(...known), at);
  const choices = choicesOf(texts);
  const result = (strings: string[]) => {
    const pattern = compute(...strings);
    checkSize(pattern.length, at);
    return fromPattern(pattern, cause, at);
  };
  if (!choices) return result(texts.map(patternOf));
  // A choice that fails may never be the real one.
  const outcomes = choices.map((choice) => caught(() => result(choice)));
  const results = outcomes.filter((outcome): outcome is Text => !(outcome instanceof SourceError));
  if (results.length === 0) throw outcomes[0];
  return oneOf(results, cause, at);
}

function choicesOf(texts: readonly Text[]): string[][] | undefined {
  let choices: string[][] = [[]];
  for (const text of texts) {
    const options = optionsOf(text);
    if (!options || choices.length * options.length > MAX_OPTIONS) return undefined;
    choices = choices.flatMap((chosen) => options.map((option) => [...chosen, option.value]));
  }
  return choices;
}

export function concat(left: Text, right: Text, at: Span): Text {
  if (left.kind === "unknown" || right.kind === "unknown") return combine([left, right], at, (a, b) => a + b);
  return checkedString(left.value + right.value, at);
}
