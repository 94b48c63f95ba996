// Parses a command line as `argparse` does in Python 3.11.
import {
  binary,
  contains,
  invoke,
  itemsOf,
  Raised,
  raised,
  reprOf,
  Unmodelled,
  type Call,
} from "../../eval/api.js";
import { exceptionClass, newException } from "../../values/exceptions.js";
import { Str, str } from "../../values/str.js";
import { list, Names, type Item, type Value } from "../../values/values.js";
import { refuse, SUPPRESS, type Argument, type Parser } from "./parser.js";

/** A word of the command line that is a flag. `argument` is undefined when the parser has no such flag. */
interface Flag {
  readonly argument: Argument | undefined;
  readonly name: string;
  readonly attached?: Str | undefined;
}

const NEGATIVE_NUMBER = /^-(\d+|\d*\.\d+)$/;
const MAX_POSITIONALS = 20;

function nameOf({ flags, dest }: Argument): string {
  return flags.join("/") || dest;
}

function classify(call: Call, { byFlag, abbreviates }: Parser, word: Str): Flag | undefined {
  const { text } = word;
  if (!text.startsWith("-") || text === "-") return undefined;
  if (byFlag.has(text)) return { argument: byFlag.get(text), name: text };
  const equals = text.indexOf("=");
  const [head, attached] = equals < 0 ? [text, undefined] : [text.slice(0, equals), word.slice(equals + 1)];
  if (byFlag.has(head)) return { argument: byFlag.get(head), name: head, attached };
  call.asText(word.slice(0, head.length));
  const isLong = text.startsWith("--");
  const candidates = [...byFlag].flatMap(([name, argument]): Flag[] => {
    if (isLong) return abbreviates && name.startsWith(head) ? [{ argument, name, attached }] : [];
    if (name === text.slice(0, 2)) return [{ argument, name, attached: word.slice(2) }];
    return name.startsWith(text) ? [{ argument, name }] : [];
  });
  if (candidates.length > 1)
    refuse(
      call,
      `ambiguous option: ${text} could match ${candidates.map(({ name }) => name).join(", ")}`,
      word,
    );
  const isNumber =
    NEGATIVE_NUMBER.test(text) && ![...byFlag.keys()].some((name) => NEGATIVE_NUMBER.test(name));
  return candidates[0] ?? (isNumber || text.includes(" ") ? undefined : { argument: undefined, name: text });
}

const PATTERNS = new Map([
  [null, "-*A-*"],
  ["?", "-*A?-*"],
  ["*", "-*[A-]*"],
  ["+", "-*A[A-]*"],
  ["...", "[-AO]*"],
  ["A...", "-*A[-AO]*"],
]);

/**
 * Returns a regular expression for the words that an argument takes. It is matched against the shape of the command
 * line, which has `O` for a flag, `-` for `--` and `A` for any other word.
 */
function patternOf({ nargs, flags }: Argument): string {
  const pattern = typeof nargs === "number" ? `(?:-*A){${nargs}}-*` : (PATTERNS.get(nargs) ?? "");
  return `(${flags.length > 0 ? pattern.replace(/-\*?/g, "") : pattern})`;
}

function convert(call: Call, argument: Argument, word: Str): Value {
  if (argument.type === null) return word;
  try {
    return invoke(call.with([word]), argument.type);
  } catch (error) {
    if (
      !(error instanceof Raised) ||
      !["ValueError", "TypeError"].some((type) => error.exception.type.extends(type))
    )
      throw error;
    return refuse(call, `argument ${nameOf(argument)}: invalid value: '${word.text}'`, word);
  }
}

function checked(call: Call, argument: Argument, value: Value, word?: Str): Value {
  if (argument.choices === null || contains(call, argument.choices, value) !== false) return value;
  const choices = itemsOf(call, argument.choices).map((choice) => reprOf(call, choice).text);
  return refuse(
    call,
    `argument ${nameOf(argument)}: invalid choice: ${reprOf(call, value).text} (choose from ${choices.join(", ")})`,
    word,
  );
}

function valueFor(call: Call, argument: Argument, words: readonly Str[]): Value {
  const { nargs, flags, fallback } = argument;
  const read = (word: Str) => checked(call, argument, convert(call, argument, word), word);
  const [first] = words;
  if (!first && nargs === "?") {
    const value = flags.length > 0 ? argument.constant : fallback;
    return value instanceof Str && value !== SUPPRESS ? read(value) : value;
  }
  if (!first && nargs === "*" && flags.length === 0) return fallback ?? list([]);
  if (first && (nargs === null || nargs === "?")) return read(first);
  return list(words.map((word) => (nargs === "..." ? convert(call, argument, word) : read(word))));
}

/** Stores the parsed values in `names`, and returns the words that no argument took. */
export function parseArguments(call: Call, parser: Parser, words: readonly Str[], names: Names): Str[] {
  const { m } = call;
  if (parser.unmodelled) throw new Unmodelled(parser.unmodelled);
  const positionals = parser.all.filter(({ flags }) => flags.length === 0);
  if (
    positionals.length > MAX_POSITIONALS ||
    positionals.filter(({ nargs }) => typeof nargs === "string").length > 3
  )
    throw call.unmodelled();
  m.countSteps(parser.all.length + words.length * 10);
  const set = (dest: string, value: Value) => value !== SUPPRESS && m.edit(names).set(dest, value);
  parser.all.forEach(({ dest, fallback }) => names.data.has(dest) || set(dest, fallback));
  for (const [dest, value] of parser.defaults) if (!names.data.has(dest)) set(dest, value);

  const dashes = words.findIndex(({ text }) => text === "--");
  const flags = words.map((word, index) =>
    dashes >= 0 && index >= dashes ? undefined : classify(call, parser, word),
  );
  const shape = flags.map((flag, index) => (index === dashes ? "-" : flag ? "O" : "A")).join("");
  const seen = new Set<Argument>();
  const chosen = new Map<Argument["group"], Argument>();
  const extras: Str[] = [];

  function act(argument: Argument, given: readonly Str[], name = "", flag?: Str): void {
    const { action, dest, group } = argument;
    seen.add(argument);
    if (action === "command") return runCommand(argument, given);
    const dash = argument.nargs === "..." ? -1 : given.findIndex(({ text }) => text === "--");
    const value = valueFor(call, argument, dash < 0 ? given : given.toSpliced(dash, 1));
    if (group && (flag ?? given[0])) {
      const other = chosen.get(group) ?? argument;
      if (other !== argument)
        refuse(call, `argument ${nameOf(argument)}: not allowed with argument ${nameOf(other)}`, flag);
      chosen.set(group, argument);
    }
    const old = names.data.get(dest) ?? null;
    const added = (items: readonly Item[]) => list([...(old === null ? [] : itemsOf(call, old)), ...items]);
    if (action === "help" || action === "version")
      throw raised(m, newException(exceptionClass("SystemExit"), []), call.at);
    if (action === "store") set(dest, value);
    else if (action === "append") set(dest, added([value]));
    else if (action === "append_const") set(dest, added([argument.constant]));
    else if (action === "extend") set(dest, added(itemsOf(call, value)));
    else if (action === "count") set(dest, binary(call, "+", old ?? 0, 1));
    else set(dest, action === "boolean_optional" ? !name.startsWith("--no-") : argument.constant);
  }

  function runCommand({ dest }: Argument, [name = str(""), ...rest]: readonly Str[]): void {
    const inner =
      parser.commands.get(call.asText(name)) ?? refuse(call, `invalid choice: '${name.text}'`, name);
    const own = new Names();
    if (dest) set(dest, name);
    extras.push(...parseArguments(call, inner, rest, own));
    for (const [key, value] of own.data) set(key, value);
  }

  /** Consumes a flag and its values, and returns the index of the next word. */
  function takeFlag(index: number, word: Str, { argument, name, attached }: Flag): number {
    if (!argument) {
      extras.push(word);
      return index + 1;
    }
    const countIn = (rest: string) => new RegExp(`^${patternOf(argument)}`).exec(rest)?.[0].length;
    const count = argument.nargs === 0 ? 0 : countIn(attached ? "A" : shape.slice(index + 1));
    if (count === undefined) {
      const wanted =
        typeof argument.nargs === "number"
          ? `${argument.nargs} argument(s)`
          : argument.nargs === "+"
            ? "at least one argument"
            : "one argument";
      refuse(call, `argument ${nameOf(argument)}: expected ${wanted}`, word);
    }
    if (attached && count === 0) {
      // Short flags may be combined, as in `-xvf`.
      const next = `-${attached.text.charAt(0)}`;
      const following = name.startsWith("--") ? undefined : parser.byFlag.get(next);
      if (!following)
        refuse(call, `argument ${nameOf(argument)}: ignored explicit argument '${attached.text}'`, word);
      act(argument, [], name, word);
      return takeFlag(index, word, {
        argument: following,
        name: next,
        attached: attached.text.length > 1 ? attached.slice(1) : undefined,
      });
    }
    act(argument, attached ? [attached] : words.slice(index + 1, index + 1 + count), name, word);
    return index + 1 + (attached ? 0 : count);
  }

  function takePositionals(index: number): number {
    for (let count = positionals.length; count > 0; count--) {
      const match = new RegExp(`^${positionals.slice(0, count).map(patternOf).join("")}`).exec(
        shape.slice(index),
      );
      if (!match) continue;
      for (const [place, argument] of positionals.splice(0, count).entries())
        act(argument, words.slice(index, (index += match[place + 1]?.length ?? 0)));
      break;
    }
    return index;
  }

  let index = 0;
  for (let next = shape.indexOf("O"); next >= 0; next = shape.indexOf("O", index)) {
    const after = next === index ? index : takePositionals(index);
    const [word, flag] = [words[next], flags[next]];
    if (after > index || !word || !flag) index = after;
    else {
      extras.push(...words.slice(index, next));
      index = takeFlag(next, word, flag);
    }
  }
  extras.push(...words.slice(takePositionals(index)));

  const unseen = parser.all.filter((argument) => !seen.has(argument));
  const missing = unseen.filter(
    (it) =>
      it.required ||
      (it.flags.length === 0 && it.action !== "command" && it.nargs !== "?" && it.nargs !== "*"),
  );
  if (missing.length > 0)
    refuse(call, `the following arguments are required: ${missing.map(nameOf).join(", ")}`);
  for (const argument of unseen.filter(({ type, group }) => type !== null || group)) {
    const { dest, fallback, group } = argument;
    if (fallback instanceof Str && names.data.get(dest) === fallback)
      set(dest, convert(call, argument, fallback));
    if (group?.required && !chosen.has(group)) {
      refuse(
        call,
        `one of the arguments ${parser.all
          .filter((it) => it.group === group)
          .map(nameOf)
          .join(" ")} is required`,
      );
    }
  }
  return extras;
}
