// Models the Swift values that manifests use to build a name, a path, a URL or a checksum.
import { MAX_MANIFEST_VALUE_LENGTH } from "../limits.js";
import type { Token } from "./tokens.js";

/** An argument of a call, or an element of a tuple. */
export interface LabelledValue {
  readonly label?: string | undefined;
  readonly value: Value;
  /** The tokens of the value's expression. */
  readonly tokens?: readonly Token[];
}

/**
 * A function or closure. A closure that uses `$0` instead of named parameters has an empty parameter list.
 */
export interface Callable {
  readonly kind: "function";
  readonly parameters: readonly { label?: string; name: string; defaultValue?: readonly Token[] }[];
  readonly body: readonly Token[];
  readonly scope: Scope;
}

/** `undefined` is a value that cannot be known without running the manifest. */
export type Value =
  | undefined
  | string
  | number
  | boolean
  | Callable
  | { readonly kind: "case"; readonly rawValue: Value }
  // The elements of an `unordered` sequence are known but their order is not, so it can only be looped over.
  | { readonly kind: "list" | "dictionary" | "unordered"; readonly items: readonly Value[] }
  | { readonly kind: "tuple"; readonly fields: readonly LabelledValue[] }
  | { readonly kind: "type" | "instance"; readonly body: readonly Token[]; readonly scope: Scope };

/** The state of the function call that is being evaluated. */
export interface Frame {
  readonly conditions: number;
  /** The bodies of this function and its callers. They detect a recursive call, whose result is unknown. */
  readonly callees: readonly (readonly Token[])[];
  result?: { readonly value: Value; readonly isCertain: boolean };
}

export interface Scope {
  readonly parent?: Scope;
  /** A value is computed when it is first used, since a function may use a constant that is declared below it. */
  readonly names: Map<string, () => Value>;
  /** The number of unknown conditions that enclose the code. It is infinite for code that does not run. */
  readonly conditions: number;
  readonly frame: Frame;
}

export function childScope(parent: Scope, changes: Partial<Scope> = {}): Scope {
  return { ...parent, parent, names: new Map(), ...changes };
}

/** Returns the scope of code that runs only when `condition` equals `wanted`. */
export function branchScope(parent: Scope, condition: Value, wanted: boolean): Scope {
  const added = typeof condition !== "boolean" ? 1 : condition === wanted ? 0 : Infinity;
  return childScope(parent, { conditions: parent.conditions + added });
}

export function lookUp(scope: Scope | undefined, name: string): Value {
  while (scope && !scope.names.has(name)) scope = scope.parent;
  return scope?.names.get(name)?.();
}

/** Binds one name to a value, or several to the fields of a tuple. */
export function bind(scope: Scope, names: readonly string[], value: Value): void {
  names.forEach((name, index) => {
    scope.names.set(name, () => (names.length === 1 ? value : memberOf(value, String(index))));
  });
}

/** Declares a name. A name that is declared twice, as in the branches of an `#if`, becomes unknown. */
export function declare(scope: Scope, name: string, value: () => Value): void {
  scope.names.set(name, scope.names.has(name) ? () => undefined : value);
}

/** Returns the key and value tuple that represents one item of a dictionary. */
export function pair(key: Value, value: Value): Value {
  return {
    kind: "tuple",
    fields: [
      { label: "key", value: key },
      { label: "value", value },
    ],
  };
}

export function elementsOf(value: Value): readonly Value[] | undefined {
  return typeof value === "object" && "items" in value ? value.items : undefined;
}

export function isFunction(value: Value): boolean {
  return typeof value === "object" && value.kind === "function";
}

export function isList(value: Value): boolean {
  return typeof value === "object" && value.kind === "list";
}

export function concatenate(sequences: readonly Value[], isOrdered = true): Value {
  const lists = sequences.map(elementsOf);
  const length = lists.reduce((sum, list) => sum + (list?.length ?? Infinity), 0);
  if (length > MAX_MANIFEST_VALUE_LENGTH) return undefined;
  const kind = isOrdered && sequences.every(isList) ? "list" : "unordered";
  return { kind, items: lists.flatMap((list) => list ?? []) };
}

export function joinText(parts: readonly Value[], separator = ""): Value {
  const texts = parts.filter((part) => typeof part === "string" || typeof part === "number").map(String);
  const length = texts.reduce((sum, text) => sum + text.length + separator.length, 0);
  return texts.length < parts.length || length > MAX_MANIFEST_VALUE_LENGTH
    ? undefined
    : texts.join(separator);
}

/**
 * Applies a chain of operators. A chain that mixes operators is unknown, so that precedence does not matter.
 */
export function applyOperators(operators: readonly string[], operands: readonly Value[]): Value {
  const [operator] = operators;
  const [left, right] = operands;
  if (operator === undefined) return left;
  if (operators.some((it) => it !== operator)) return undefined;
  if (operator === "??") return left;
  if (operator === "+") return typeof left === "string" ? joinText(operands) : concatenate(operands);
  const isComparable = operands.every((it) =>
    typeof it === "object" ? it.kind === "case" : it !== undefined,
  );
  return isComparable && /^[=!]=$/.test(operator) ? (left === right) === (operator === "==") : undefined;
}

export function memberOf(value: Value, name: string): Value {
  if (typeof value !== "object") return undefined;
  switch (value.kind) {
    case "tuple":
      return value.fields.find(({ label }, index) => label === name || String(index) === name)?.value;
    case "case":
      return name === "rawValue" ? value.rawValue : undefined;
    case "type":
    case "instance":
      return value.scope.names.get(name)?.();
    case "dictionary":
      if (name !== "keys" && name !== "values") return undefined;
      return { kind: "unordered", items: value.items.map((item) => memberOf(item, name.slice(0, -1))) };
    default:
      return undefined;
  }
}

export function subscript(value: Value, key: Value): Value {
  if (typeof value !== "object" || key === undefined) return undefined;
  if (value.kind === "list") return typeof key === "number" ? value.items[key] : undefined;
  if (value.kind !== "dictionary") return undefined;
  const entry = value.items.find((item) => memberOf(item, "key") === key);
  return memberOf(entry, "value");
}

/** Evaluates the supported standard library methods that take no closure. */
export function callMethod(receiver: Value, name: string, args: readonly LabelledValue[]): Value {
  const elements = elementsOf(receiver);
  const [first = "", second] = args.map(({ value }) => value ?? false);
  if (elements && name === "sorted") return { kind: "unordered", items: elements };
  if (elements && name === "joined" && typeof first === "string") {
    return isList(receiver) ? joinText(elements, first) : undefined;
  }
  if (typeof receiver !== "string") return undefined;
  if (name === "lowercased") return receiver.toLowerCase();
  if (name === "uppercased") return receiver.toUpperCase();
  const isPlainReplacement = name === "replacingOccurrences" && args.length === 2;
  return isPlainReplacement && typeof first === "string" && typeof second === "string"
    ? joinText(receiver.split(first), second)
    : undefined;
}
