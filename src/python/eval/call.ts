// What a modelled function is called with.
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

/** Thrown by a modelled function that cannot tell its result, which is then unknown. */
export class Unmodelled {
  constructor(readonly cause: Unknown) {}
}

const NO_ARGUMENTS: readonly Value[] = [];
export const NO_KEYWORDS: ReadonlyMap<string, Value> = new Map();

/** An argument is asked for by its position, its keyword or both. Position -1 is for one that has only a keyword. */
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

  /** Undefined when it is not given. */
  given(index: number, name?: string): Value | undefined {
    if (index >= 0 && index < this.args.length) return this.args[index];
    return name === undefined ? undefined : this.keywords.get(name);
  }

  /** Undefined when it is not given, or is `None`. */
  optional(index: number, name?: string): Exclude<Value, null> | undefined {
    return this.given(index, name) ?? undefined;
  }

  value(index: number, name?: string): Value {
    const value = this.given(index, name);
    if (value === undefined) throw this.unmodelled();
    return value;
  }

  /** A string or a path, which may have holes. */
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

  /** A string that is wholly known. */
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

  /** Items of which none is conditional. */
  certain(items: readonly Item[]): Value[] {
    return items.map((item) => {
      if (item instanceof Maybe) throw new Unmodelled(item.guard);
      return item;
    });
  }

  error(type: string, message: string): Raised {
    return failure(this.m, type, message, this.at);
  }

  /** Why the result is unknown: a value that is, or else that this use is not modelled. */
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

/** Runs a model, whose result is unknown when it cannot tell. */
export function orUnknown(run: () => Value): Value {
  try {
    return run();
  } catch (error) {
    if (error instanceof Unmodelled) return new UnknownValue(error.cause);
    throw error;
  }
}
