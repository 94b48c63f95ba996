// The functions of strings and lists.
import { createHash } from "node:crypto";
import { SourceError } from "../../../model/errors.js";
import type { Span } from "../../../model/source.js";
import { checkSize, STEP_WORK } from "../../limits.js";
import { doubtIn, doubtOfLength } from "../../values/compare.js";
import type { Verdict } from "../../values/compare.js";
import { expectText, itemsOf, textsOf, wrongType } from "../../values/expect.js";
import { doubted } from "../../values/merge.js";
import { combine, fromPattern, stringValue, unknownValue } from "../../values/text.js";
import { HOLE, matchesPattern, patternOf } from "../../values/value.js";
import type { Text, Value } from "../../values/value.js";
import { takes } from "./built-in.js";
import type { BuiltIn, BuiltIns, Site } from "./built-in.js";

/** Pays for a function's arguments and result, which it goes through whole. */
export function weighed(least: number, most: number, call: (site: Site, ...args: Value[]) => Value): BuiltIn {
  return takes(least, most, (site, ...args) => {
    const { node, run } = site;
    for (let i = 0, arg; (arg = args[i]); i++) run.budget.weigh(arg, node);
    const result = call(site, ...args);
    run.budget.weigh(result, node);
    if (result.kind === "list") run.budget.spend(result.items.length * STEP_WORK, node);
    return result;
  });
}

function positive(value: Value, at: Span): number {
  if (value.kind !== "integer") throw wrongType("an integer", value, at);
  if (value.value <= 0n) throw new SourceError("this number must be greater than 0", at);
  return Number(value.value);
}

function join({ node }: Site, separator: Value, list: Value): Value {
  const between = expectText(separator, node.head);
  const texts = textsOf(list, node.head);
  checkSize(texts.length * patternOf(between).length, node);
  const joined = texts.map((text) => (text.maybe ? HOLE : patternOf(text))).join(patternOf(between));
  return fromPattern(doubtOfLength(texts) ? HOLE : joined, doubtIn(list) ?? doubtIn(between), node);
}

function split({ node }: Site, input: Value, separator?: Value): Value {
  const text = expectText(input, node.head);
  const by = separator && expectText(separator, node.head);
  if (text.kind === "unknown") return unknownValue(text.cause, node);
  if (by?.kind === "unknown") return unknownValue(by.cause, node);
  if (by?.value === "") throw new SourceError("the separator must not be empty", node.head);
  const parts = by ? text.value.split(by.value) : text.value.split(/[ \t\n\v\f\r]+/).filter(Boolean);
  checkSize(parts.length * STEP_WORK, node);
  return { kind: "list", items: parts.map((part) => stringValue(part, node)), at: node };
}

function replace({ node }: Site, input: Value, old: Value, replacement: Value, limit?: Value): Value {
  if (limit?.kind === "unknown") return fromPattern(HOLE, limit.cause, node);
  const most = limit ? positive(limit, node.head) : Infinity;
  const texts = [input, old, replacement].map((value) => expectText(value, node.head));
  return combine(texts, node, (text, from, to) => {
    if (text.includes(HOLE) || from.includes(HOLE)) return HOLE;
    if (from === "") throw new SourceError("the text to replace must not be empty", node.head);
    const parts = text.split(from);
    checkSize(Math.min(most, parts.length - 1) * to.length, node);
    const rest = parts.splice(Math.min(most + 1, parts.length));
    return [parts.join(to), ...rest].join(from);
  });
}

function splitList({ node }: Site, list: Value, parts: Value): Value {
  const items = itemsOf(list, node.head);
  const cause = doubtOfLength(items) ?? doubtIn(parts);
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

function length({ node }: Site, value: Value): Value {
  if (value.kind === "string")
    return { kind: "integer", value: BigInt(Buffer.byteLength(value.value)), at: node };
  if (value.kind === "unknown") return unknownValue(value.cause, node);
  if (value.kind !== "list") throw wrongType("a string or a list", value, node.head);
  const cause = doubtOfLength(value.items);
  return cause ? unknownValue(cause, node) : { kind: "integer", value: BigInt(value.items.length), at: node };
}

/** `gn help file_pattern`. It follows every place that a match may have reached, so it never backtracks. */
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

export type Matcher = (pattern: Text, text: Text, site: Site) => boolean;

export function matchesAny(text: Text, patterns: readonly Text[], matches: Matcher, site: Site): Verdict {
  if (text.kind === "unknown") return patterns.length > 0 && text.cause;
  let verdict: Verdict = false;
  for (const pattern of patterns) {
    site.run.budget.spend(STEP_WORK + ((patternOf(pattern).length * text.value.length) >> 4), site.node);
    if (pattern.kind === "unknown") verdict = pattern.cause;
    else if (matches(pattern, text, site)) verdict = pattern.maybe ?? true;
    if (verdict === true) break;
  }
  return verdict;
}

/** A function that keeps the items that match one of some patterns, or those that match none. */
export function filter(keep: boolean, matches: Matcher): BuiltIn {
  return weighed(2, 2, (site, list, patternList) => {
    const patterns = textsOf(patternList, site.node.head);
    const items = textsOf(list, site.node.head).flatMap((text) => {
      const verdict = matchesAny(text, patterns, matches, site);
      return typeof verdict !== "boolean" ? [doubted(text, verdict)] : verdict === keep ? [text] : [];
    });
    return { kind: "list", items, at: site.node };
  });
}

const matchesFile: Matcher = (pattern, text) => matchesFilePattern(patternOf(pattern), patternOf(text));

export const STRING_FUNCTIONS: BuiltIns = {
  filter_exclude: filter(false, matchesFile),
  filter_include: filter(true, matchesFile),
  len: weighed(1, 1, length),
  split_list: weighed(2, 2, splitList),
  string_hash: weighed(1, 1, ({ node }, input) =>
    combine([expectText(input, node.head)], node, (text) =>
      text.includes(HOLE) ? HOLE : createHash("sha256").update(text).digest("hex").slice(0, 8),
    ),
  ),
  string_join: weighed(2, 2, join),
  string_replace: weighed(3, 4, replace),
  string_split: weighed(1, 2, split),
};
