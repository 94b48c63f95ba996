// Defines what the model of a command receives, and parses its arguments.
import type { Unknown } from "../../../../model/source.js";
import { absolute } from "../../../../python/stdlib/system/os-path.js";
import { HOLE, type Str } from "../../../../python/values/str.js";
import type { Effects } from "../disk/effects.js";

export interface Invocation {
  readonly effects: Effects;
  readonly name: string;
  /** The words after the command's name. */
  readonly args: readonly Str[];
  readonly cwd: Str;
  /** The command's standard input, when that is known. */
  readonly input?: Str | undefined;
}

/**
 * Applies a command's effects, and returns its output if that is known. A model fails by throwing, as the script's
 * own calls do.
 */
export type Model = (command: Invocation) => Str | void;

/** Thrown by a model that does not know this use of its command, before it has changed anything. */
export class NotModelled {
  constructor(readonly cause?: Unknown) {}
}

/** Returns the absolute path that an argument names. Throws `NotModelled` when the argument is missing. */
export function pathOf({ effects, cwd }: Invocation, word: Str | undefined): Str {
  if (!word) throw new NotModelled();
  return absolute(effects.call, word, cwd);
}

export interface Arguments {
  readonly operands: Str[];
  has(...flags: string[]): boolean;
  /** Returns the values of every use of these flags. */
  values(...flags: string[]): Str[];
}

export interface Grammar {
  /** The flags that take no value. */
  readonly plain: RegExp;
  /** The number of values that each other flag takes. `Infinity` means all words up to the next flag. */
  readonly taking?: Readonly<Record<string, number>>;
  /** True when `-ab` means `-a -b`. */
  readonly clusters?: boolean;
}

/** Throws `NotModelled` for a flag that the grammar lacks, or a word that may be a flag. */
export function readArguments(args: readonly Str[], { plain, taking = {}, clusters }: Grammar): Arguments {
  const operands: Str[] = [];
  const flags: [name: string, values: Str[]][] = [];
  const rest = args.toReversed();
  for (let word = rest.pop(); word; word = rest.pop()) {
    const { text } = word;
    if (text === "--") operands.push(...rest.splice(0).reverse());
    else if (text === HOLE) throw new NotModelled(word.cause);
    else if (!/^-./.test(text)) operands.push(word);
    else if (/^--[^=]+=/.test(text)) {
      const name = text.slice(0, text.indexOf("="));
      if (!Object.hasOwn(taking, name) && !plain.test(name)) throw new NotModelled();
      flags.push([name, [word.slice(name.length + 1)]]);
    } else {
      const names =
        clusters && !text.startsWith("--") && !plain.test(text)
          ? Array.from(text.slice(1), (letter) => `-${letter}`)
          : [text];
      for (const name of names) {
        const count = taking[name] ?? (plain.test(name) ? 0 : undefined);
        if (count === undefined) throw new NotModelled(word.cause);
        const taken =
          count === Infinity ? rest.length - 1 - rest.findLastIndex((it) => it.text.startsWith("-")) : count;
        flags.push([name, rest.splice(Math.max(0, rest.length - taken)).reverse()]);
      }
    }
  }
  return {
    operands,
    has: (...names) => flags.some(([name]) => names.includes(name)),
    values: (...names) => flags.flatMap(([name, values]) => (names.includes(name) ? values : [])),
  };
}
