// Evaluates the expressions of a manifest. An expression that is not modelled has an unknown value, but the
// calls inside it are still reported.
import { closureOf } from "./declarations.js";
import { splitAtCommas } from "./tokens.js";
import type { Token } from "./tokens.js";
import * as values from "./values.js";
import type { Callable, LabelledValue, Scope, Value } from "./values.js";

/** The operations that expressions need from the statement evaluator. */
export interface Evaluator {
  /** Runs `evaluate`, and counts one step and one level of nesting against the limits. */
  step(at: Token | undefined, evaluate: () => Value): Value;
  /** Calls a function, or creates an instance of a type. */
  call(callee: Value, args: readonly LabelledValue[], caller: Scope): Value;
  /** Is called for each call by name, as in `name(...)` or `.name(...)`. */
  onCall(name: Token, args: readonly LabelledValue[], scope: Scope): void;
}

/** A position in a sequence of tokens, which advances as they are evaluated. */
export interface Cursor {
  readonly tokens: readonly Token[];
  index: number;
}

const LOOPING_METHODS = ["map", "compactMap", "flatMap", "forEach"];

export function evaluateRun(evaluator: Evaluator, tokens: readonly Token[], scope: Scope): Value {
  const cursor = { tokens, index: 0 };
  const value = evaluateExpression(evaluator, cursor, scope);
  return cursor.index >= tokens.length ? value : undefined;
}

export function evaluateExpression(evaluator: Evaluator, cursor: Cursor, scope: Scope): Value {
  return evaluator.step(cursor.tokens[cursor.index], () => {
    const operands = [operand(evaluator, cursor, scope)];
    const operators: string[] = [];
    let next = cursor.tokens[cursor.index];
    for (; next?.kind === "operator" && next.text !== "?"; next = cursor.tokens[cursor.index]) {
      cursor.index++;
      operators.push(next.text);
      operands.push(operand(evaluator, cursor, scope));
    }
    const value = values.applyOperators(operators, operands);
    if (next?.text !== "?") return value;
    const [ifTrue, ifFalse] = [true, false].map((wanted) => {
      // The cursor skips the `?` on the first pass and the `:` on the second.
      cursor.index++;
      return evaluateExpression(evaluator, cursor, values.branchScope(scope, value, wanted));
    });
    return value === true ? ifTrue : value === false ? ifFalse : undefined;
  });
}

function argumentsOf(evaluator: Evaluator, group: Token, scope: Scope): LabelledValue[] {
  return splitAtCommas(group.tokens).map((run) => {
    const label = run[1]?.text === ":" ? run[0]?.text : undefined;
    const tokens = label === undefined ? run : run.slice(2);
    return { label, tokens, value: evaluateRun(evaluator, tokens, scope) };
  });
}

function collection(evaluator: Evaluator, group: Token, scope: Scope): Value {
  let kind: "list" | "dictionary" = "list";
  const items = splitAtCommas(group.tokens).map((tokens) => {
    const cursor = { tokens, index: 0 };
    const first = evaluateExpression(evaluator, cursor, scope);
    if (tokens[cursor.index]?.text !== ":") return cursor.index >= tokens.length ? first : undefined;
    kind = "dictionary";
    return values.pair(first, evaluateRun(evaluator, tokens.slice(cursor.index + 1), scope));
  });
  return { kind, items };
}

function closure(group: Token, scope: Scope): Callable {
  return { kind: "function", ...closureOf(group.tokens), scope };
}

function primary(evaluator: Evaluator, token: Token, scope: Scope): Value {
  const { kind, text, parts } = token;
  if (parts) {
    return values.joinText(
      parts.map((part) => (typeof part === "string" ? part : evaluateRun(evaluator, part.tokens, scope))),
    );
  }
  if (kind === "number") return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
  if (text === "true" || text === "false") return text === "true";
  if (kind === "word") return values.lookUp(scope, text);
  if (text === "[") return collection(evaluator, token, scope);
  if (text === "{") return closure(token, scope);
  if (text !== "(") return undefined;
  const fields = argumentsOf(evaluator, token, scope);
  return fields.length === 1 ? fields[0]?.value : { kind: "tuple", fields };
}

/**
 * Calls `callee` for each element. When the elements are unknown, it is called once with an unknown value.
 */
function loop(evaluator: Evaluator, sequence: Value, method: string, callee: Value, scope: Scope): Value {
  const elements = values.elementsOf(sequence);
  const items = (elements ?? [undefined]).map((value) => evaluator.call(callee, [{ value }], scope));
  if (!elements) return undefined;
  return values.concatenate(
    method === "flatMap" ? items : [{ kind: "list", items }],
    values.isList(sequence),
  );
}

/**
 * Returns the arguments in parentheses and the trailing closure at the cursor, or undefined when there is no
 * call.
 */
function callAt(evaluator: Evaluator, cursor: Cursor, scope: Scope): LabelledValue[] | undefined {
  const take = (bracket: string) => {
    const token = cursor.tokens[cursor.index];
    return token?.text === bracket && !token.startsLine ? cursor.tokens[cursor.index++] : undefined;
  };
  const [list, trailing] = [take("("), take("{")];
  if (!list && !trailing) return undefined;
  const args = list ? argumentsOf(evaluator, list, scope) : [];
  return trailing ? [...args, { value: closure(trailing, scope) }] : args;
}

/** Evaluates `.name` or `.name(...)` on `receiver`, with the cursor at the name. */
function member(evaluator: Evaluator, cursor: Cursor, receiver: Value, scope: Scope): Value {
  const name = cursor.tokens[cursor.index++];
  if (!name) return undefined;
  // Types are not tracked, so enum cases and extension members are also declared under the name `.name`.
  const found =
    receiver === undefined ? values.lookUp(scope, `.${name.text}`) : values.memberOf(receiver, name.text);
  const args = callAt(evaluator, cursor, scope);
  if (!args) return found;
  evaluator.onCall(name, args, scope);
  if (found !== undefined) return evaluator.call(found, args, scope);
  if (LOOPING_METHODS.includes(name.text)) return loop(evaluator, receiver, name.text, args[0]?.value, scope);
  // A method that is not modelled may call any function that it receives, with any argument.
  for (const { value } of args) {
    if (values.isFunction(value))
      evaluator.call(value, [{ value: undefined }], values.branchScope(scope, undefined, true));
  }
  return values.callMethod(receiver, name.text, args);
}

/** Evaluates a primary expression with its prefix operator, members, calls and subscripts. */
function operand(evaluator: Evaluator, cursor: Cursor, scope: Scope): Value {
  const { tokens } = cursor;
  const prefix = tokens[cursor.index]?.kind === "operator" ? tokens[cursor.index++]?.text : undefined;
  const first = tokens[cursor.index];
  if (!first) return undefined;
  let value: Value;
  if (first.text !== ".") {
    cursor.index++;
    value = primary(evaluator, first, scope);
  }
  for (let next = tokens[cursor.index]; next; next = tokens[cursor.index]) {
    if (next.text === ".") {
      cursor.index++;
      value = member(evaluator, cursor, value, scope);
    } else if (next.text === "[" && !next.startsLine) {
      cursor.index++;
      value = values.subscript(value, argumentsOf(evaluator, next, scope)[0]?.value);
    } else if (/^[!?]$/.test(next.text) && !next.followsSpace) {
      cursor.index++;
    } else {
      const isNamed = tokens[cursor.index - 1] === first;
      const args = callAt(evaluator, cursor, scope);
      if (!args) break;
      if (isNamed) evaluator.onCall(first, args, scope);
      value = evaluator.call(value, args, scope);
    }
  }
  if (prefix === undefined) return value;
  return prefix === "!" && typeof value === "boolean" ? !value : undefined;
}
