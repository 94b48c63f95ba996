// Formats strings for the `%` operator, `str.format` and the fields of f-strings.
import { causeOf, numberOf } from "../../values/inspect.js";
import { hole, Str, str } from "../../values/str.js";
import { Dict, Float, Seq, UnknownValue, type Value } from "../../values/values.js";
import { getAttribute } from "../attributes.js";
import type { Call } from "../call.js";
import { boundedConcat } from "./items.js";
import { floatText, reprOf, strOf } from "./repr.js";
import { getItem } from "./subscripts.js";

const SPEC = /^(?:(.)?([<>=^]))?([-+ ])?(#)?(0)?(\d+)?([,_])?(?:\.(\d+))?([bdefFosxX%])?$/su;
const PERCENT_FIELD = /%(?:\(([^)]*)\))?([-+ #0]*)(\d*)(\.\d+)?([^]|$)/g;
const BRACE_FIELD = /\{\{|\}\}|\{([^{}!:]*)(?:!(\w))?(?::((?:[^{}]|\{[^{}]*\})*))?\}|[{}]/g;
const RADIX = new Map([
  ["b", 2],
  ["o", 8],
  ["x", 16],
  ["X", 16],
]);

/** Works like `toFixed`, but rounds a half to the even digit, as Python does. */
export function fixed(value: number, digits: number): string {
  const exact = value.toFixed(Math.min(100, digits + 30));
  const kept = exact.slice(0, -30).replace(/\.$/, "");
  return /50{29}$/.test(exact) && /[02468]$/.test(kept) ? kept : value.toFixed(digits);
}

function digitsOf(
  call: Call,
  value: Value,
  size: number,
  type: string | undefined,
  precision: string | undefined,
): string {
  const places = Number(precision ?? 6);
  if (type && "efF%".includes(type) && places <= 50 && size < 1e21) {
    if (type === "e") return size.toExponential(places).replace(/(?<=e[+-])\d$/, "0$&");
    return type === "%" ? `${fixed(size * 100, places)}%` : fixed(size, places);
  }
  if (precision !== undefined || (value instanceof Float ? type : type && "efF%s".includes(type)))
    throw call.unmodelled();
  if (value instanceof Float) return floatText(size);
  const digits = size.toString(RADIX.get(type ?? "") ?? 10);
  return type === "X" ? digits.toUpperCase() : digits;
}

export function pad(call: Call, text: Str, width: number, align: string, fill: string): Str {
  call.m.countTextSteps(width);
  const room = Math.max(0, width - Array.from(call.asText(text)).length);
  const before = align === "<" ? 0 : align === "^" ? room >> 1 : room;
  return boundedConcat(call, [str(fill.repeat(before)), text, str(fill.repeat(room - before))]);
}

/** Formats a value as `format(value, spec)` does. */
export function formatValue(call: Call, value: Value, spec: string): Str {
  if (spec === "" || spec === "s") return strOf(call, value);
  const match = SPEC.exec(spec);
  const number = numberOf(value);
  if (!match || causeOf(value) || (number === undefined && !(value instanceof Str)))
    return hole(call.cause(value));
  const [, given, align, sign, alternate, zero, width = "0", group, precision, type] = match;
  const fill = given ?? (zero ? "0" : " ");
  if (number === undefined) {
    if (sign || alternate || group || align === "=" || (type ?? "s") !== "s") throw call.unmodelled();
    const text = strOf(call, value);
    const cut = precision ? text.derive(Array.from(text.text).slice(0, Number(precision)).join("")) : text;
    return pad(call, cut, Number(width), align ?? "<", fill);
  }
  const radix = RADIX.has(type ?? "");
  if (group && (radix || fill === "0")) throw call.unmodelled();
  let digits = digitsOf(call, value, Math.abs(number), type, precision);
  if (group) digits = digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, group));
  const negative = number < 0 || Object.is(number, -0);
  const lead = (negative ? "-" : sign === "-" ? "" : (sign ?? "")) + (alternate && radix ? `0${type}` : "");
  if (align === "=" || (zero && !align))
    return str(lead + pad(call, str(digits), Number(width) - lead.length, ">", fill).text);
  return pad(call, str(lead + digits), Number(width), align ?? ">", fill);
}

export function converted(call: Call, value: Value, conversion: string | undefined): Value {
  if (conversion === undefined) return value;
  const text = conversion === "s" ? strOf(call, value) : reprOf(call, value);
  return conversion === "a" && /[^ -~]/.test(text.text) ? call.unknown(text) : text;
}

type Parts = readonly (Str | RegExpExecArray)[];

/** These cache the parts of each template, so that a literal is parsed once however often it is used. */
const PERCENT_PARTS = new WeakMap<Str, Parts>();
const BRACE_PARTS = new WeakMap<Str, Parts>();

function partsOf(call: Call, template: Str, pattern: RegExp): Parts {
  const parts: (Str | RegExpExecArray)[] = [];
  let from = 0;
  for (const match of template.text.matchAll(pattern)) {
    call.m.countSteps(template.pieces.length);
    parts.push(template.slice(from, match.index), match);
    from = match.index + match[0].length;
  }
  return [...parts, template.slice(from)].filter((part) => !(part instanceof Str) || part.text !== "");
}

/** Returns the template with each match of `pattern` replaced by the result of `fill`. */
function substitute(call: Call, template: Str, pattern: RegExp, fill: (match: RegExpExecArray) => Str): Str {
  const known = pattern === PERCENT_FIELD ? PERCENT_PARTS : BRACE_PARTS;
  let parts = known.get(template);
  if (!parts) known.set(template, (parts = partsOf(call, template, pattern)));
  return boundedConcat(
    call,
    parts.map((part) => (part instanceof Str ? part : fill(part))),
  );
}

export function percentFormat(call: Call, template: Str, given: Value): Str {
  if (template.cause || template.isBytes) throw call.unmodelled(template);
  const values = given instanceof Seq && given.type === "tuple" ? call.certain(given.data) : [given];
  // An unknown value may be a tuple of any length.
  const anyNumber = given instanceof UnknownValue;
  let used = 0;
  const result = substitute(call, template, PERCENT_FIELD, (field) => {
    const key = field[1];
    if (field[5] === "%") return str("%");
    const value = key !== undefined ? getItem(call, given, str(key)) : anyNumber ? given : values[used++];
    if (value === undefined) throw call.error("TypeError", "not enough arguments for format string");
    if (field[0] === "%s") return strOf(call, value);
    const [, , flags = "", width = "", precision = "", type = ""] = field;
    const align = flags.includes("-") ? "<" : "";
    if (/[sra]/.test(type)) {
      return formatValue(
        call,
        converted(call, value, type),
        width || precision ? (align || ">") + width + precision : "",
      );
    }
    const number = numberOf(value);
    if (number === undefined || !/[diefFoxX]/.test(type)) return hole(call.cause(value));
    const sign = flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
    const spec =
      align +
      sign +
      (flags.includes("#") ? "#" : "") +
      (flags.includes("0") && !align ? "0" : "") +
      width +
      precision;
    return /[di]/.test(type)
      ? formatValue(call, Math.trunc(number) + 0, `${spec}d`)
      : formatValue(call, value, spec + type);
  });
  if (
    used < values.length &&
    !anyNumber &&
    !(given instanceof Dict) &&
    !(given instanceof Seq && given.type === "list")
  ) {
    throw call.error("TypeError", "not all arguments converted during string formatting");
  }
  return result;
}

export function braceFormat(call: Call, template: Str): Str {
  if (template.cause) throw call.unmodelled(template);
  let next = 0;
  const fill = ([whole, field, conversion, spec = ""]: RegExpExecArray): Str => {
    if (field === undefined) {
      if (whole.length === 1) throw call.unmodelled();
      return str(whole.charAt(0), template.at);
    }
    const [name = "", ...steps] = field
      .split(/(?=[.[])/)
      .flatMap((step, index) => (index === 0 && /^[.[]/.test(step) ? ["", step] : step));
    const positional = /^\d*$/.test(name);
    let value = positional ? call.args[name === "" ? next++ : Number(name)] : call.keywords.get(name);
    if (value === undefined)
      throw call.error(positional ? "IndexError" : "KeyError", `nothing is given for {${name}}`);
    for (const step of steps) {
      const key = step.slice(1, -1);
      value = step.startsWith(".")
        ? getAttribute(call, value, step.slice(1))
        : getItem(call, value, /^\d+$/.test(key) ? Number(key) : str(key));
    }
    return formatValue(
      call,
      converted(call, value, conversion),
      call.asText(substitute(call, str(spec), BRACE_FIELD, fill)),
    );
  };
  return substitute(call, template, BRACE_FIELD, fill);
}
