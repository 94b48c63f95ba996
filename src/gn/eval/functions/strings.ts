// This file implements the built-in functions for strings and lists.
import { createHash } from "node:crypto";
import { SourceError } from "../../../model/errors.js";
import type { Span } from "../../../model/source.js";
import { checkSize, STEP_WORK } from "../../limits.js";
import { uncertaintyIn, lengthUncertainty } from "../../values/compare.js";
import type { Truth } from "../../values/compare.js";
import { expectText, itemsOf, textsOf, wrongType } from "../../values/expect.js";
import { asConditional } from "../../values/merge.js";
import { combine, fromPattern, stringValue, unknownValue } from "../../values/text.js";
import { HOLE, matchesPattern, patternOf } from "../../values/value.js";
import type { Text, Value } from "../../values/value.js";
import { takes } from "./built-in.js";
import type { BuiltIn, BuiltIns, CallSite } from "./built-in.js";

/** Defines a function like `takes`, and counts the work of traversing its arguments and its result. */
export function takesAndCounts(
  minArgs: number,
  maxArgs: number,
  call: (site: CallSite, ...args: Value[]) => Value,
): BuiltIn {
  return takes(minArgs, maxArgs, (site, ...args) => {
    const { node, run } = site;
    for (let i = 0, arg; (arg = args[i]); i++) run.work.addValue(arg, node);
    const result = call(site, ...args);
    run.work.addValue(result, node);
    if (result.kind === "list") run.work.add(result.items.length * STEP_WORK, node);
    return result;
  });
}

function positive(value: Value, at: Span): number {
  if (value.kind !== "integer") throw wrongType("an integer", value, at);
  if (value.value <= 0n) throw new SourceError("this number must be greater than 0", at);
  return Number(value.value);
}

function join({ node }: CallSite, separator: Value, list: Value): Value {
  const between = expectText(separator, node.head);
  const texts = textsOf(list, node.head);
  checkSize(texts.length * patternOf(between).length, node);
  const joined = texts.map((text) => (text.maybe ? HOLE : patternOf(text))).join(patternOf(between));
  return fromPattern(
    lengthUncertainty(texts) ? HOLE : joined,
    uncertaintyIn(list) ?? uncertaintyIn(between),
    node,
  );
}

function split({ node }: CallSite, input: Value, separator?: Value): Value {
  const text = expectText(input, node.head);
  const by = separator && expectText(separator, node.head);
  if (text.kind === "unknown") return unknownValue(text.cause, node);
  if (by?.kind === "unknown") return unknownValue(by.cause, node);
  if (by?.value === "") throw new SourceError("the separator must not be empty", node.head);
  const parts = by ? text.value.split(by.value) : text.value.split(/[ \t\n\v\f\r]+/).filter(Boolean);
  checkSize(parts.length * STEP_WORK, node);
  return { kind: "list", items: parts.map((part) => stringValue(part, node)), at: node };
}

function replace({ node }: CallSite, input: Value, old: Value, replacement: Value, limit?: Value): Value {
  if (limit?.kind === "unknown") return fromPattern(HOLE, limit.cause, node);
  const maxCount = limit ? positive(limit, node.head) : Infinity;
  const texts = [input, old, replacement].map((value) => expectText(value, node.head));
  return combine(texts, node, (text, from, to) => {
    if (text.includes(HOLE) || from.includes(HOLE)) return HOLE;
    if (from === "") throw new SourceError("the text to replace must not be empty", node.head);
    const parts = text.split(from);
    checkSize(Math.min(maxCount, parts.length - 1) * to.length, node);
    const rest = parts.splice(Math.min(maxCount + 1, parts.length));
    return [parts.join(to), ...rest].join(from);
  });
}

function splitList({ node }: CallSite, list: Value, parts: Value): Value {
  const items = itemsOf(list, node.head);
  const cause = lengthUncertainty(items) ?? uncertaintyIn(parts);
  if (cause) return unknownValue(cause, node);
  const count = positive(parts, node.head);
  checkSize(count * STEP_WORK, node);
  const start = (part: number) =>
    part * Math.floor(items.length / count) + Math.min(part, items.length % count);
  const part = (index: number): Value => ({
    kind: "list",
    items: items.slice(start(index), start(index + 1)),
    at: node,
  });
  return { kind: "list", items: Array.from({ length: count }, (_, index) => part(index)), at: node };
}

function length({ node }: CallSite, value: Value): Value {
  if (value.kind === "string")
    return { kind: "integer", value: BigInt(Buffer.byteLength(value.value)), at: node };
  if (value.kind === "unknown") return unknownValue(value.cause, node);
  if (value.kind !== "list") throw wrongType("a string or a list", value, node.head);
  const cause = lengthUncertainty(value.items);
  return cause ? unknownValue(cause, node) : { kind: "integer", value: BigInt(value.items.length), at: node };
}

/**
 * Tells whether a text matches a pattern of `gn help file_pattern`. The matcher tracks every offset that a
 * match may have reached, so it never backtracks.
 */
function matchesFilePattern(pattern: string, text: string): boolean {
  if (!pattern.includes("\\b")) return matchesPattern(pattern, text, "*");
  let places = [0];
  for (const piece of pattern.split(/(\*|\\b)/)) {
    const [first] = places;
    if (first === undefined) return false;
    if (piece === "*") places = Array.from({ length: text.length - first + 1 }, (_, i) => first + i);
    else if (piece !== "\\b")
      places = places.filter((at) => text.startsWith(piece, at)).map((at) => at + piece.length);
    else {
      const ends = (at: number) => (at === 0 || at === text.length ? [at] : []);
      places = [...new Set(places.flatMap((at) => (text[at] === "/" ? [...ends(at), at + 1] : ends(at))))];
    }
  }
  return places.includes(text.length);
}

export type Matcher = (pattern: Text, text: Text, site: CallSite) => boolean;

export function matchesAny(text: Text, patterns: readonly Text[], matches: Matcher, site: CallSite): Truth {
  if (text.kind === "unknown") return patterns.length > 0 && text.cause;
  let truth: Truth = false;
  for (const pattern of patterns) {
    site.run.work.add(STEP_WORK + ((patternOf(pattern).length * text.value.length) >> 4), site.node);
    if (pattern.kind === "unknown") truth = pattern.cause;
    else if (matches(pattern, text, site)) truth = pattern.maybe ?? true;
    if (truth === true) break;
  }
  return truth;
}

/**
 * Defines a filter function. It keeps the items that match any pattern when `keep` is true, and the items
 * that match none otherwise.
 */
export function filter(keep: boolean, matches: Matcher): BuiltIn {
  return takesAndCounts(2, 2, (site, list, patternList) => {
    const patterns = textsOf(patternList, site.node.head);
    const items = textsOf(list, site.node.head).flatMap((text) => {
      const truth = matchesAny(text, patterns, matches, site);
      return typeof truth !== "boolean" ? [asConditional(text, truth)] : truth === keep ? [text] : [];
    });
    return { kind: "list", items, at: site.node };
  });
}

const matchesFile: Matcher = (pattern, text) => matchesFilePattern(patternOf(pattern), patternOf(text));

export const STRING_FUNCTIONS: BuiltIns = {
  filter_exclude: filter(false, matchesFile),
  filter_include: filter(true, matchesFile),
  len: takesAndCounts(1, 1, length),
  split_list: takesAndCounts(2, 2, splitList),
  string_hash: takesAndCounts(1, 1, ({ node }, input) =>
    combine([expectText(input, node.head)], node, (text) =>
      text.includes(HOLE) ? HOLE : createHash("sha256").update(text).digest("hex").slice(0, 8),
    ),
  ),
  string_join: takesAndCounts(2, 2, join),
  string_replace: takesAndCounts(3, 4, replace),
  string_split: takesAndCounts(1, 2, split),
};
