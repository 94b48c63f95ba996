// Models the methods of `str` and `bytes`.
import {
  braceFormat,
  guardOf,
  boundedConcat,
  originOf,
  pad,
  some,
  expandOptions,
  type Call,
  type Methods,
} from "../../eval/api.js";
import { both, newGuard, type Guard } from "../../values/heap.js";
import { typeName } from "../../values/inspect.js";
import { concat, hole, ITEM_START, Str, str, type Piece } from "../../values/str.js";
import {
  Dict,
  fromTruth,
  list,
  Seq,
  tuple,
  UnknownValue,
  valueOf,
  type Item,
  type Value,
} from "../../values/values.js";

// oxlint-disable-next-line no-control-regex
const SPACE = /[\t-\r\x1c-\x20\x85\p{Z}]/u;
// oxlint-disable-next-line no-control-regex
const LINE_END = /\r\n|[\n-\r\x1c-\x1e\x85\u2028\u2029]/g;

/** Returns the text, and counts the steps of one pass over it. Throws `Unmodelled` when any of it is unknown. */
function knownText(call: Call, self: Str): string {
  call.m.countTextSteps(self.text.length);
  return call.asText(self);
}

export function join(call: Call, separator: Str, items: readonly Item[], origin?: Str["list"]): Str {
  const keepsItemsApart = separator.text.trim() === "";
  const pieces: Piece[] = [];
  const add = (text: Str, guard: Guard | undefined) =>
    text.pieces.forEach((piece) =>
      pieces.push(guard ? { ...piece, maybe: both(guard, piece.maybe) } : piece),
    );
  let length = 0;
  /** This is set while every item so far is conditional, which makes the next separator conditional too. */
  let leadingGuard: Guard | undefined;
  expandOptions(items).forEach((item, index) => {
    const value = valueOf(item);
    if (!(value instanceof Str) && !(value instanceof UnknownValue)) {
      throw call.error("TypeError", `item ${index} of the join is a ${typeName(value)}, not a string`);
    }
    const guard = guardOf(item);
    const text = value instanceof Str ? value : hole(value.cause);
    call.m.countSteps(1 + text.pieces.length + separator.pieces.length);
    if (index > 0) add(separator, guard ?? (leadingGuard && newGuard(leadingGuard)));
    if (keepsItemsApart) pieces.push(ITEM_START);
    add(text, guard);
    leadingGuard = index === 0 || leadingGuard ? guard : undefined;
    length += text.text.length + separator.text.length;
  });
  call.m.countTextSteps(length);
  return new Str(pieces, separator.isBytes, origin);
}

function strip(call: Call, self: Str, left: boolean, right: boolean): Str {
  const letters = call.optional(0) === undefined ? undefined : call.text(0);
  const isStripped = (letter: string) =>
    letters === undefined ? SPACE.test(letter) : letters.includes(letter);
  const { text } = self;
  call.m.countTextSteps(text.length);
  let [start, end] = [0, text.length];
  while (left && start < end && isStripped(text.charAt(start))) start++;
  while (right && start < end && isStripped(text.charAt(end - 1))) end--;
  return self.slice(start, end);
}

/** Returns the range of each occurrence of a separator. */
function separators(call: Call, self: Str, separator: string): [start: number, end: number][] {
  if (separator === "") throw call.error("ValueError", "empty separator");
  const found: [number, number][] = [];
  for (
    let at = self.text.indexOf(separator);
    at >= 0;
    at = self.text.indexOf(separator, at + separator.length)
  ) {
    call.m.countSteps(self.pieces.length);
    found.push([at, at + separator.length]);
  }
  return found;
}

function cut(self: Str, gaps: readonly (readonly [number, number])[]): Str[] {
  return [...gaps, [self.text.length]].map(([end], index) => self.slice(gaps[index - 1]?.[1] ?? 0, end));
}

function split(call: Call, self: Str, fromRight: boolean): Value {
  knownText(call, self);
  const limit = call.int(1, "maxsplit", -1);
  const bySpace = call.optional(0, "sep") === undefined;
  const text = bySpace ? strip(call.with([]), self, !fromRight, fromRight) : self;
  let gaps: [number, number][];
  if (bySpace) {
    gaps = Array.from(text.text.matchAll(new RegExp(`${SPACE.source}+`, "gu")), (it) => [
      it.index,
      it.index + it[0].length,
    ]);
    call.m.countSteps(gaps.length * self.pieces.length);
  } else if (fromRight) {
    const reversed = (it: string) => it.split("").reverse().join("");
    const { length } = text.text;
    gaps = separators(call, str(reversed(text.text)), reversed(call.text(0, "sep")))
      .map(([a, b]): [number, number] => [length - b, length - a])
      .reverse();
  } else gaps = separators(call, text, call.text(0, "sep"));
  if (limit >= 0) gaps = fromRight ? gaps.slice(Math.max(0, gaps.length - limit)) : gaps.slice(0, limit);
  return list(cut(text, gaps).filter((part) => !bySpace || part.text !== ""));
}

export function lines(call: Call, self: Str, keepEnds: boolean, ends = LINE_END): Value[] {
  const gaps = Array.from(knownText(call, self).matchAll(ends), (it) => {
    const end = it.index + it[0].length;
    return [keepEnds ? end : it.index, end] as const;
  });
  call.m.countSteps(gaps.length * self.pieces.length);
  const parts = cut(self, gaps);
  return parts.at(-1)?.text === "" ? parts.slice(0, -1) : parts;
}

function partition(call: Call, self: Str, fromRight: boolean): Value {
  const [text, separator] = [knownText(call, self), call.text(0)];
  if (separator === "") throw call.error("ValueError", "empty separator");
  const at = fromRight ? text.lastIndexOf(separator) : text.indexOf(separator);
  const [start, end] =
    at >= 0 ? [at, at + separator.length] : fromRight ? [0, 0] : [text.length, text.length];
  return tuple([self.slice(0, start), self.slice(start, end), self.slice(end)]);
}

function affix(call: Call, self: Str, method: "startsWith" | "endsWith"): Value {
  if (call.args.length > 1) throw call.unmodelled();
  const given = call.value(0);
  const part = method === "startsWith" ? self.knownStart : self.knownEnd;
  return fromTruth(
    some(given instanceof Seq ? call.certain(given.data) : [given], (it) => {
      const text = call.asText(it);
      if (part[method](text)) return true;
      if (method === "startsWith" && self.pieces[0]?.neverStartsWith?.test(text)) return false;
      return self.cause !== undefined && text[method](part) && newGuard(self.cause);
    }),
  );
}

function find(call: Call, self: Str, method: "indexOf" | "lastIndexOf", mustFind: boolean): number {
  if (call.args.length > 1) throw call.unmodelled();
  const at = knownText(call, self)[method](call.text(0));
  if (at < 0 && mustFind) throw call.error("ValueError", "substring not found");
  return at < 0 ? at : Array.from(self.text.slice(0, at)).length;
}

function justify(call: Call, self: Str, align: string): Str {
  return pad(call, self, call.int(0), align, call.optional(1) === undefined ? " " : call.text(1));
}

/** Matches the bytes that cannot begin UTF-8 text. */
const NOT_UTF_8 = /^([\x80-\xc1\xf5-\xff]|[\xc2-\xf4][^\x80-\xbf])/;

/**
 * Models `encode` and `decode` for UTF-8 and ASCII. Other encodings are modelled only where a file is opened with
 * them.
 */
function recode(call: Call, self: Str, toBytes: boolean): Str {
  const encoding = call.optional(0, "encoding") === undefined ? "utf-8" : call.text(0, "encoding");
  if (!/^(utf-?8|ascii)$/i.test(encoding)) throw call.unmodelled();
  const [from, to] = toBytes ? (["utf8", "latin1"] as const) : (["latin1", "utf8"] as const);
  const pieces = self.pieces.map((piece) =>
    piece.unknown
      ? { ...piece, neverStartsWith: toBytes ? NOT_UTF_8 : piece.neverStartsWith }
      : { ...piece, text: Buffer.from(piece.text, from).toString(to) },
  );
  call.m.countTextSteps(self.text.length);
  return new Str(pieces, toBytes, self.list);
}

const matches = (pattern: RegExp) => (call: Call, self: Str) => pattern.test(knownText(call, self));
const mapped = (change: (text: string) => string) => (call: Call, self: Str) => {
  call.m.countTextSteps(self.text.length);
  return self.derive(change(self.text));
};
const capitalized = (text: string) => text.charAt(0).toUpperCase() + text.slice(1).toLowerCase();

export const STRING_METHODS: Methods<Str> = {
  join: (call, self) => join(call, self, call.items(0), originOf(call.value(0))),
  format: braceFormat,
  format_map: (call, self) => {
    const given = call.value(0);
    if (!(given instanceof Dict)) throw call.unmodelled(given);
    return braceFormat(
      call.with([], new Map(Array.from(given.data.values(), (it) => [call.asText(it.key), it.value]))),
      self,
    );
  },
  strip: (call, self) => strip(call, self, true, true),
  lstrip: (call, self) => strip(call, self, true, false),
  rstrip: (call, self) => strip(call, self, false, true),
  split: (call, self) => split(call, self, false),
  rsplit: (call, self) => split(call, self, true),
  splitlines: (call, self) => list(lines(call, self, call.flag(0, "keepends"))),
  partition: (call, self) => partition(call, self, false),
  rpartition: (call, self) => partition(call, self, true),
  startswith: (call, self) => affix(call, self, "startsWith"),
  endswith: (call, self) => affix(call, self, "endsWith"),
  removeprefix: (call, self) =>
    knownText(call, self).startsWith(call.text(0)) ? self.slice(call.text(0).length) : self,
  removesuffix: (call, self) =>
    knownText(call, self).endsWith(call.text(0))
      ? self.slice(0, self.text.length - call.text(0).length)
      : self,
  replace: (call, self) => {
    if (call.text(0) === "") throw call.unmodelled();
    const limit = call.int(2, "count", -1);
    const gaps = separators(call, self, call.text(0)).slice(0, limit < 0 ? undefined : limit);
    // The length is checked before the string is cut, because cutting it into many parts is slow.
    if (gaps.length > 0) call.m.countTextSteps(gaps.length * call.str(1).text.length);
    return boundedConcat(
      call,
      cut(self, gaps).flatMap((part, index) => (index > 0 ? [call.str(1), part] : part)),
    );
  },
  count: (call, self) => {
    if (call.args.length > 1 || call.text(0) === "") throw call.unmodelled();
    return knownText(call, self).split(call.text(0)).length - 1;
  },
  find: (call, self) => find(call, self, "indexOf", false),
  rfind: (call, self) => find(call, self, "lastIndexOf", false),
  index: (call, self) => find(call, self, "indexOf", true),
  rindex: (call, self) => find(call, self, "lastIndexOf", true),
  lower: mapped((text) => text.toLowerCase()),
  upper: mapped((text) => text.toUpperCase()),
  capitalize: mapped(capitalized),
  title: mapped((text) => text.replace(/\p{LC}+/gu, capitalized)),
  ljust: (call, self) => justify(call, self, "<"),
  rjust: (call, self) => justify(call, self, ">"),
  zfill: (call, self) => {
    const sign = /^[+-]/.test(self.text) ? 1 : 0;
    return concat([self.slice(0, sign), pad(call, self.slice(sign), call.int(0) - sign, ">", "0")]);
  },
  encode: (call, self) => recode(call, self, true),
  decode: (call, self) => recode(call, self, false),
  hex: (call, self) => str(Buffer.from(knownText(call, self), "latin1").toString("hex")),
  isdigit: matches(/^\p{Nd}+$/u),
  isdecimal: matches(/^\p{Nd}+$/u),
  isnumeric: matches(/^\p{N}+$/u),
  isalpha: matches(/^\p{L}+$/u),
  isalnum: matches(/^[\p{L}\p{N}]+$/u),
  isspace: matches(new RegExp(`^${SPACE.source}+$`, "u")),
  islower: matches(/^(?=[^]*\p{Ll})\P{Lu}*$/u),
  isupper: matches(/^(?=[^]*\p{Lu})\P{Ll}*$/u),
};
