// This file declares GN's values. They are immutable, so scopes, files and builds can share them.
import type { Span, Unknown } from "../../model/source.js";

/** The reason why a value or a condition is unknown. */
export interface Cause extends Unknown {
  /** The undefined variable that is the root cause, if there is one. An override can supply its value. */
  readonly variable?: string | undefined;
}

interface ValueBase {
  /** The position of the literal, or of the expression that computed the value. */
  readonly at: Span;
  /** Set on a list's item or a scope's member that is present only under an unknown condition. */
  readonly maybe?: Cause | undefined;
}

export interface BooleanValue extends ValueBase {
  readonly kind: "boolean";
  readonly value: boolean;
}

export interface IntegerValue extends ValueBase {
  readonly kind: "integer";
  readonly value: bigint;
}

export interface StringValue extends ValueBase {
  readonly kind: "string";
  readonly value: string;
}

/** A list. An unknown item that has no `pattern` stands for any number of items. */
export interface ListValue extends ValueBase {
  readonly kind: "list";
  readonly items: readonly Value[];
}

export interface ScopeValue extends ValueBase {
  readonly kind: "scope";
  readonly members: ReadonlyMap<string, Value>;
  /** Set when the scope may have more members. */
  readonly open?: Cause | undefined;
}

export interface UnknownValue extends ValueBase {
  readonly kind: "unknown";
  readonly cause: Cause;
  /**
   * Set when the value is known to be a string. The pattern is its text, with a `HOLE` for each unknown part.
   */
  readonly pattern?: string | undefined;
  /**
   * Set when the value is one of a few known strings, for example after two branches assign different
   * strings.
   */
  readonly options?: readonly StringValue[] | undefined;
}

export type Value = BooleanValue | IntegerValue | StringValue | ListValue | ScopeValue | UnknownValue;

/** A string that may be unknown, in whole or in part. */
export type Text = StringValue | UnknownValue;

/**
 * The placeholder for an unknown part of a string. It is a Unicode noncharacter, so path and string functions
 * can pass it through like any other character.
 */
export const HOLE = "\uFFFF";

/** Returns the characters of a text, with a `HOLE` for each unknown part. */
export function patternOf(text: Text): string {
  return text.kind === "string" ? text.value : (text.pattern ?? HOLE);
}

/** Tells whether `text` matches `pattern`, in which each `wildcard` stands for any number of characters. */
export function matchesPattern(pattern: string, text: string, wildcard = HOLE): boolean {
  let hole = pattern.indexOf(wildcard);
  if (hole < 0) return text === pattern;
  if (!text.startsWith(pattern.slice(0, hole))) return false;
  let from = hole;
  for (let next; (next = pattern.indexOf(wildcard, hole + 1)) >= 0; hole = next) {
    const found = text.indexOf(pattern.slice(hole + 1, next), from);
    if (found < 0) return false;
    from = found + next - hole - 1;
  }
  const last = pattern.slice(hole + 1);
  return text.length - last.length >= from && text.endsWith(last);
}

/** Tells whether `value` could be the string `text`, for some choice of its unknown parts. */
export function mayEqual(value: Text, text: string): boolean {
  if (value.kind === "string") return value.value === text;
  return value.options?.some((option) => option.value === text) ?? matchesPattern(patternOf(value), text);
}
