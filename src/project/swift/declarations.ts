// Recognizes Swift declarations in a sequence of tokens, without evaluating them.
import { allRuns, indexOfText, splitAtCommas } from "./tokens.js";
import type { Token } from "./tokens.js";
import type { Callable } from "./values.js";

/**
 * `end` is the index of the first token after the declaration. For a `stored` declaration, it is the index of
 * the initial value's expression.
 */
export type Declaration = { readonly name: string; readonly end: number } & (
  | { readonly kind: "stored" | "uninitialized"; readonly isVariable: boolean }
  | { readonly kind: "computed" | "type" | "extension"; readonly body: readonly Token[] }
  | Omit<Callable, "scope">
);

const MUTATING_METHOD = /^(append|insert|remove|replace[A-Z]|merge$|update|toggle|sort$|reverse$|pop)/;

function parametersOf(list: readonly Token[]): Callable["parameters"] {
  return splitAtCommas(list).map((tokens) => {
    const names = tokens.slice(0, indexOfText(tokens, ":", 0)).map(({ text }) => text);
    const defaultValue = tokens.slice(indexOfText(tokens, "=", 0) + 1);
    return { label: names[0] === "_" ? undefined : names[0], name: names.at(-1) ?? "", defaultValue };
  });
}

function variableAt(tokens: readonly Token[], index: number, name: string): Declaration {
  const isVariable = tokens[index]?.text === "var";
  let end = index + 2;
  for (let token = tokens[end]; token; token = tokens[++end]) {
    if (token.text === "=") return { kind: "stored", name, isVariable, end: end + 1 };
    if (token.text === "{" && isVariable) return { kind: "computed", name, body: token.tokens, end: end + 1 };
    if (token.startsLine || token.text === ";") break;
  }
  return { kind: "uninitialized", name, isVariable, end };
}

export function declarationAt(tokens: readonly Token[], index: number): Declaration | undefined {
  const keyword = tokens[index]?.text ?? "";
  const name = tokens[index + 1]?.text;
  if (name === undefined || name === ":" || /^(\.|import)$/.test(tokens[index - 1]?.text ?? ""))
    return undefined;
  if (keyword === "let" || keyword === "var") return variableAt(tokens, index, name);
  if (!/^(func|struct|enum|class|extension)$/.test(keyword)) return undefined;
  const bodyIndex = indexOfText(tokens, "{", index);
  const common = { name, body: tokens[bodyIndex]?.tokens ?? [], end: bodyIndex + 1 };
  if (keyword !== "func") return { ...common, kind: keyword === "extension" ? keyword : "type" };
  const parameters = parametersOf(tokens[indexOfText(tokens, "(", index)]?.tokens ?? []);
  return { ...common, kind: "function", parameters };
}

/** Returns the cases that an enum's body declares, each with the tokens of its raw value, if any. */
export function casesOf(body: readonly Token[]): { name: string; rawValue: readonly Token[] }[] {
  return body.flatMap((token, index) => {
    if (token.text !== "case") return [];
    const isEnd = (it: Token, at: number) => it.text === ";" || (it.startsLine && body[at - 1]?.text !== ",");
    let end = index + 1;
    for (let next = body[end]; next && !isEnd(next, end); next = body[end]) end++;
    const cases = splitAtCommas(body.slice(index + 1, end));
    return cases.map(([name, , ...rawValue]) => ({ name: name?.text ?? "", rawValue }));
  });
}

/** Returns the names in a pattern such as `name`, `name, checksum` or `(name: String, checksum: String)`. */
export function patternNames(pattern: readonly Token[]): string[] {
  const [first] = pattern;
  return splitAtCommas(first?.text === "(" ? first.tokens : pattern).map(([name]) => name?.text ?? "");
}

/**
 * Splits the contents of a closure's braces into parameters and body at the `in` keyword, if there is one.
 */
export function closureOf(tokens: readonly Token[]): Pick<Callable, "parameters" | "body"> {
  const index = indexOfText(tokens, "in", 0);
  if (index === tokens.length || indexOfText(tokens, "for", 0) < index)
    return { parameters: [], body: tokens };
  const parameters = patternNames(tokens.slice(0, index)).map((name) => ({ name }));
  return { parameters, body: tokens.slice(index + 1) };
}

/**
 * Returns every name that is assigned to or mutated anywhere. A variable with such a name is treated as
 * unknown.
 */
export function changedNames(all: readonly Token[]): Set<string> {
  const names = new Set<string>();
  for (const tokens of allRuns(all)) {
    tokens.forEach(({ kind, text }, index) => {
      const textAt = (offset: number) => tokens[index + offset]?.text ?? "";
      if (kind !== "word" || textAt(-1) === "let" || textAt(-1) === "var") return;
      const isAssigned = /^[-+]?=$/.test(textAt(textAt(1) === "[" ? 2 : 1));
      const isMutated = textAt(-1) === "&" || (textAt(1) === "." && MUTATING_METHOD.test(textAt(2)));
      if (isAssigned || isMutated) names.add(text);
    });
  }
  return names;
}
