// Resolves names and evaluates constant string expressions in Dart source.
import { isGroup, textOf, withoutTypeArguments } from "./dart-tokens.js";
import type { Token } from "./dart-tokens.js";

export interface Declaration {
  readonly name: Token;
  /** The tokens after `=` or `=>`, or between a function's braces. */
  readonly body: readonly Token[];
  readonly isBlock: boolean;
}

/** Returns the string value of a name, or undefined when the value is not known. */
export type StringLookup = (name: string) => string | undefined;

const KEYWORDS_BEFORE_BLOCKS = /^(if|for|while|switch|catch)$/;

/** Returns the variables, functions and getters that `source` declares outside any brackets. */
export function declarationsIn(source: readonly Token[]): Map<string, Declaration> {
  const tokens = withoutTypeArguments(source);
  const declarations = new Map<string, Declaration>();
  for (let index = 0; index < tokens.length; index++) {
    const name = tokens[index];
    if (name?.kind !== "word" || KEYWORDS_BEFORE_BLOCKS.test(name.text)) continue;
    const hasParameters = isGroup(tokens[index + 1], "(");
    const start = index + (hasParameters ? 2 : 1);
    const next = tokens[start];
    if (isGroup(next, "{") && (hasParameters || textOf(tokens[index - 1]) === "get")) {
      declarations.set(name.text, { name, body: next.tokens, isBlock: true });
    } else if (textOf(next) === "=" || textOf(next) === "=>") {
      for (index = start; index < tokens.length && textOf(tokens[index]) !== ";";) index++;
      declarations.set(name.text, { name, body: tokens.slice(start + 1, index), isBlock: false });
    }
  }
  return declarations;
}

/** Evaluates a string literal, a name or a sum of those into segments of text. An unknown segment is undefined. */
export function stringSegments(tokens: readonly Token[], lookup: StringLookup): (string | undefined)[] {
  const isSum = tokens.every((token, index) => (index % 2 === 1) === (textOf(token) === "+"));
  if (!isSum || tokens.length % 2 === 0) return [undefined];
  return tokens.flatMap((token, index) => {
    if (index % 2 === 1) return [];
    if (token.kind !== "string") return [token.kind === "word" ? lookup(token.text) : undefined];
    return token.parts.flatMap((part) => (typeof part === "string" ? part : stringSegments(part, lookup)));
  });
}

/** Returns the value of a string expression, or undefined when any part of it is unknown. */
export function stringOf(tokens: readonly Token[], lookup: StringLookup): string | undefined {
  const segments = stringSegments(tokens, lookup);
  return segments.includes(undefined) ? undefined : segments.join("");
}

/** Constants that repeat each other could grow without bound, so their length is capped. No path on a Mac is longer. */
const MAX_CONSTANT_LENGTH = 1024;

/** Returns a lookup that tries the string constants in `declarations` first, and then `outer`. */
export function constantsOf(
  declarations: ReadonlyMap<string, Declaration>,
  outer: StringLookup,
): StringLookup {
  const values = new Map<string, string | undefined>();
  function lookup(name: string): string | undefined {
    const declaration = declarations.get(name);
    if (!declaration) return outer(name);
    if (!values.has(name)) {
      // Storing undefined first ends the recursion of a constant that refers to itself.
      values.set(name, undefined);
      const value = declaration.isBlock ? undefined : stringOf(declaration.body, lookup);
      if (value !== undefined && value.length <= MAX_CONSTANT_LENGTH) values.set(name, value);
    }
    return values.get(name);
  }
  return lookup;
}
