// GN's values. They never change once made, so scopes, files and builds share them freely.
import type { Span, Unknown } from "../../model/source.js";

export interface Cause extends Unknown {
  /** The undefined variable at the root of it, which an override can supply. */
  readonly variable?: string | undefined;
}

interface ValueBase {
  /** The literal, or the expression that computed it. */
  readonly at: Span;
  /** On a list's item or a scope's member: it is there only under a condition that is unknown. */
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

/** An unknown item with no `pattern` stands for any number of items. */
export interface ListValue extends ValueBase {
  readonly kind: "list";
  readonly items: readonly Value[];
}

export interface ScopeValue extends ValueBase {
  readonly kind: "scope";
  readonly members: ReadonlyMap<string, Value>;
  /** Set when it may have more members. */
  readonly open?: Cause | undefined;
}

export interface UnknownValue extends ValueBase {
  readonly kind: "unknown";
  readonly cause: Cause;
  /** Set when it is a string: its text, with `HOLE` for each run that is not known. */
  readonly pattern?: string | undefined;
  /** Set when it is one of these few strings, as after branches that assign different ones. */
  readonly options?: readonly StringValue[] | undefined;
}

export type Value = BooleanValue | IntegerValue | StringValue | ListValue | ScopeValue | UnknownValue;

/** A string that may be unknown, in whole or in part. */
export type Text = StringValue | UnknownValue;

/** A noncharacter, so that path and string functions carry an unknown run along like any other text. */
export const HOLE = "\uFFFF";

export function patternOf(text: Text): string {
  return text.kind === "string" ? text.value : (text.pattern ?? HOLE);
}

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

/** Whether some choice for what is unknown makes `value` the string `text`. */
export function mayEqual(value: Text, text: string): boolean {
  if (value.kind === "string") return value.value === text;
  return value.options?.some((option) => option.value === text) ?? matchesPattern(patternOf(value), text);
}
