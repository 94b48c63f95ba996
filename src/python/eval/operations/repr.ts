// Converts values to text, as `str()` and `repr()` do.
import { argumentsOf } from "../../values/exceptions.js";
import { pathOf } from "../../values/inspect.js";
import { hole, Str, str } from "../../values/str.js";
import { Dict, Float, Instance, Maybe, Seq, valueOf, type Item, type Value } from "../../values/values.js";
import { callMethod } from "../attributes.js";
import type { Call } from "../call.js";
import { boundedConcat } from "./items.js";

const ESCAPES = new Map([
  ["\\", "\\\\"],
  ["\n", "\\n"],
  ["\r", "\\r"],
  ["\t", "\\t"],
]);
const MAX_REPR_DEPTH = 20;

export function floatText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  const size = Math.abs(value);
  if (size !== 0 && (size >= 1e16 || size < 1e-4))
    return value.toExponential().replace(/(?<=e[+-])\d$/, "0$&");
  return (Object.is(value, -0) ? "-0" : String(value)) + (Number.isInteger(value) ? ".0" : "");
}

function quoted({ text, isBytes }: Str): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const body = text.replace(isBytes ? /[^ -~]|[\\'"]/g : /[\p{C}\p{Z}\\'"]/gu, (letter) => {
    if (/[ '"]/.test(letter)) return letter === quote ? `\\${letter}` : letter;
    const code = letter.codePointAt(0) ?? 0;
    const [mark, width] = code < 0x100 ? ["x", 2] : code < 0x10000 ? ["u", 4] : ["U", 8];
    return ESCAPES.get(letter) ?? `\\${mark}${code.toString(16).padStart(width, "0")}`;
  });
  return `${isBytes ? "b" : ""}${quote}${body}${quote}`;
}

export function strOf(call: Call, value: Value): Str {
  const own = callMethod(call, value, "__str__");
  if (own !== undefined) return call.asStr(own);
  if (value instanceof Str && !value.isBytes) return value;
  if (!(value instanceof Instance)) return pathOf(value) ?? reprOf(call, value);
  const [first, ...others] = argumentsOf(value).data;
  return first !== undefined && others.length === 0 ? strOf(call, valueOf(first)) : reprOf(call, value);
}

export function reprOf(call: Call, value: Item, depth = 0): Str {
  if (value === null) return str("None");
  if (typeof value !== "object")
    return str(value === true ? "True" : value === false ? "False" : String(value));
  if (value instanceof Float) return str(floatText(value.value));
  const own =
    value instanceof Maybe || depth >= MAX_REPR_DEPTH ? undefined : callMethod(call, value, "__repr__");
  if (own instanceof Str) return own;
  if (value instanceof Str && !value.cause) return value.derive(quoted(value), false);

  const inner = (item: Item) => [reprOf(call, item, depth + 1)];
  const enclose = (open: string, items: Str[][], close: string) =>
    boundedConcat(call, [
      str(open),
      ...items.flatMap((item, index) => (index > 0 ? [str(", "), ...item] : item)),
      str(close),
    ]);
  if (depth < MAX_REPR_DEPTH && value instanceof Seq && value.type !== "iterator") {
    if (value.type === "list") return enclose("[", value.data.map(inner), "]");
    return enclose("(", value.data.map(inner), value.data.length === 1 ? ",)" : ")");
  }
  // A set of several items is left unknown, because their order differs from run to run.
  if (depth < MAX_REPR_DEPTH && value instanceof Dict && (value.type === "dict" || value.data.size < 2)) {
    if (value.type === "set" && value.data.size === 0) return str("set()");
    const slots = Array.from(value.data.values(), (slot) => {
      if (slot.maybe) return [hole(slot.maybe)];
      return value.type === "set" ? inner(slot.key) : [...inner(slot.key), str(": "), ...inner(slot.value)];
    });
    return enclose("{", slots, "}");
  }
  return hole(call.cause(value));
}
