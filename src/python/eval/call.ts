// Defines `Call`, through which a model reads its arguments and reaches the machine. A model is a TypeScript function
// that stands for a function of Python's.
import type { Span, Unknown } from "../../model/source.js";
import { causeOf, pathOf } from "../values/inspect.js";
import { hole, Str } from "../values/str.js";
import { Maybe, UnknownValue, type Item, type Value } from "../values/values.js";
import { callMethod } from "./attributes.js";
import { Native } from "./code-values.js";
import type { Machine } from "./machine.js";
import { truthOf } from "./operations/compare.js";
import { itemsOf } from "./operations/items.js";
import { failure, type Raised } from "./raised.js";

/** A model throws this when it cannot work out its result. The result of the call is then unknown. */
export class Unmodelled {
  constructor(readonly cause: Unknown) {}
}

const NO_ARGUMENTS: readonly Value[] = [];
export const NO_KEYWORDS: ReadonlyMap<string, Value> = new Map();

/**
 * A call site with its evaluated arguments. The methods find an argument by its position, its keyword or both.
 * Position -1 is for a keyword-only argument.
 */
export class Call {
  constructor(
    readonly m: Machine,
    readonly at: Span,
    readonly args: readonly Value[] = NO_ARGUMENTS,
    readonly keywords = NO_KEYWORDS,
  ) {}

  with(args: readonly Value[], keywords = NO_KEYWORDS): Call {
    return new Call(this.m, this.at, args, keywords);
  }

  /** Returns the argument, or undefined when it is not given. */
  given(index: number, name?: string): Value | undefined {
    if (index >= 0 && index < this.args.length) return this.args[index];
    return name === undefined ? undefined : this.keywords.get(name);
  }

  /** Returns the argument, or undefined when it is not given or is `None`. */
  optional(index: number, name?: string): Exclude<Value, null> | undefined {
    return this.given(index, name) ?? undefined;
  }

  value(index: number, name?: string): Value {
    const value = this.given(index, name);
    if (value === undefined) throw this.unmodelled();
    return value;
  }

  /** Returns a string or path argument as a string, which may have holes. */
  str(index: number, name?: string): Str {
    return this.asStr(this.value(index, name));
  }

  asStr(value: Value): Str {
    if (value instanceof Str) return value;
    if (value instanceof UnknownValue) return hole(value.cause);
    const path = pathOf(value);
    if (path) return path;
    if (value instanceof Native && value.type === "DirEntry" && value.behaviour.path)
      return value.behaviour.path;
    const own = callMethod(this, value, "__fspath__");
    if (own !== undefined) return this.asStr(own);
    throw value === null
      ? this.error("TypeError", "expected a string or a path, not None")
      : this.unmodelled(value);
  }

  /** Returns the text of a string or path argument. Throws `Unmodelled` when any of the text is unknown. */
  text(index: number, name?: string): string {
    return this.asText(this.value(index, name));
  }

  asText(value: Value): string {
    const { text, cause } = this.asStr(value);
    if (cause) throw new Unmodelled(cause);
    return text;
  }

  int(index: number, name?: string, fallback?: number): number {
    const value = this.optional(index, name) ?? fallback;
    if (typeof value !== "number" && typeof value !== "boolean") throw this.unmodelled(value);
    return Number(value);
  }

  flag(index: number, name?: string, fallback = false): boolean {
    const value = this.given(index, name);
    const truth = value === undefined ? fallback : truthOf(this, value);
    if (typeof truth !== "boolean") throw new Unmodelled(truth);
    return truth;
  }

  items(index: number, name?: string): Item[] {
    return itemsOf(this, this.value(index, name));
  }

  /** Returns the items as values. Throws `Unmodelled` when any item is conditional. */
  certain(items: readonly Item[]): Value[] {
    return items.map((item) => {
      if (item instanceof Maybe) throw new Unmodelled(item.guard);
      return item;
    });
  }

  error(type: string, message: string): Raised {
    return failure(this.m, type, message, this.at);
  }

  /** Returns the cause of the first unknown among `values`, or else a cause that says this call is not modelled. */
  cause(...values: (Item | undefined)[]): Unknown {
    for (const value of values) {
      const cause = causeOf(value);
      if (cause) return cause;
    }
    const { file, start, end } = this.at;
    const [head = ""] = file.text.slice(start, Math.min(end, start + 60)).split(/[\r\n]|(?<=\w)\(/);
    return { reason: `this use of \`${head.trim()}\` is not modelled`, at: this.at };
  }

  unmodelled(...values: (Item | undefined)[]): Unmodelled {
    return new Unmodelled(this.cause(...values));
  }

  unknown(...values: (Item | undefined)[]): UnknownValue {
    return new UnknownValue(this.cause(...values));
  }
}

/** Runs a model, and returns an unknown value if the model throws `Unmodelled`. */
export function orUnknown(run: () => Value): Value {
  try {
    return run();
  } catch (error) {
    if (error instanceof Unmodelled) return new UnknownValue(error.cause);
    throw error;
  }
}
