// Converts values to numbers, as `int()` and `float()` do.
import { integer, type Call } from "../../eval/api.js";
import { numberOf } from "../../values/inspect.js";
import { Float, type Value } from "../../values/values.js";

/** Matches text that is not modelled as a number: non-ASCII digits, control characters, `inf` and `nan`. */
const BEYOND_PLAIN_NUMBERS = /(?![\t-\r0-9])[\p{Nd}\p{Cc}]|inf|nan/iu;

export function toNumber(call: Call, isFloat: boolean): Value {
  const value = call.given(0) ?? 0;
  let number = numberOf(value);
  if (number === undefined) {
    const text = call
      .text(0)
      .trim()
      .replace(/(?<=\w)_(?=\w)/g, "");
    const base = isFloat ? 10 : call.int(1, "base", 10);
    if (base !== 10 ? !/^[\da-f]+$/i.test(text) || base < 2 : BEYOND_PLAIN_NUMBERS.test(text))
      throw call.unmodelled();
    const valid =
      base !== 10 || (isFloat ? /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i : /^[+-]?\d+$/).test(text);
    if (!valid) throw call.error("ValueError", `'${text}' is not a valid number`);
    number = isFloat ? Number(text) : parseInt(text, base);
  }
  return isFloat ? new Float(number) : integer(call, Math.trunc(number));
}
