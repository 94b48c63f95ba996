// Converts nodes of the parse tree into expressions.
import { concat, Str } from "../values/str.js";
import { Float } from "../values/values.js";
import type { Block, Clause, Expression, FunctionSyntax, Keyword, Parameter } from "./ast.js";
import { child, childAfter, childOfType, hasToken, invalid, textOf, type Syntax } from "./parser/tree.js";
import { stringOf } from "./strings.js";

const COMPREHENSIONS = {
  list_comprehension: "list",
  generator_expression: "iterator",
  set_comprehension: "set",
  dictionary_comprehension: "dict",
} as const;

export function optional(node: Syntax | undefined): Expression | undefined {
  return node && expressionOf(node);
}

export function expressionOf(node: Syntax): Expression {
  const { at, children, type } = node;
  switch (type) {
    case "identifier":
      return { kind: "name", name: textOf(node), at };
    case "string":
    case "concatenated_string":
      return stringOf(node, expressionOf);
    case "true":
    case "false":
    case "none":
      return { kind: "constant", value: type === "none" ? null : type === "true", at };
    case "integer":
    case "float":
      return numberOf(node);
    case "attribute":
      return { kind: "attribute", owner: part(node, 0), name: textOf(child(node, 1)), at };
    case "call":
      return callOf(node);
    case "subscript": {
      const keys = children.slice(1).map(expressionOf);
      const key: Expression = hasToken(node, ",") ? { kind: "tuple", items: keys, at } : part(node, 1);
      return { kind: "index", owner: part(node, 0), key, at };
    }
    case "slice": {
      const starts = [0, ...node.tokens.map(({ before }) => before), children.length];
      const bound = (index: number) =>
        optional(children.slice(starts[index] ?? Infinity, starts[index + 1])[0]);
      return { kind: "slice", bounds: [0, 1, 2].map(bound), at };
    }
    case "binary_operator":
      return binaryOf(node);
    case "unary_operator":
    case "not_operator":
      return { kind: "unary", operator: operatorOf(node), operand: part(node, 0), at };
    case "boolean_operator":
      return {
        kind: operatorOf(node) === "and" ? "and" : "or",
        left: part(node, 0),
        right: part(node, 1),
        at,
      };
    case "comparison_operator": {
      const words = children.slice(1).map(() => new Set<string>());
      for (const { text, before } of node.tokens) words[before - 1]?.add(text);
      const operators = words.map((it) => [...it].join(" "));
      return { kind: "compare", operands: children.map(expressionOf), operators, at };
    }
    case "conditional_expression":
      return { kind: "choice", yes: part(node, 0), test: part(node, 1), no: part(node, 2), at };
    // A coroutine is run to its end when it is called, so `await` just passes on its result.
    case "await":
    case "parenthesized_expression":
    case "as_pattern_target":
      return part(node, 0);
    case "lambda": {
      const body: Block = [{ kind: "return", value: part(node, -1), at }];
      return {
        kind: "lambda",
        syntax: functionOf("<lambda>", childOfType(node, "lambda_parameters"), body, false),
        at,
      };
    }
    case "list":
    case "set":
      return { kind: type === "set" ? type : "list", items: children.map(expressionOf), at };
    case "tuple":
    case "expression_list":
      if (children.length === 1 && !hasToken(node, ",")) return part(node, 0);
      return { kind: "tuple", items: children.map(expressionOf), at };
    case "pair":
      return { kind: "tuple", items: children.map(expressionOf), at };
    case "dictionary": {
      const pairs = children.map((pair) => ({
        key: pair.type === "pair" ? part(pair, 0) : undefined,
        value: part(pair, -1),
      }));
      return { kind: "dict", pairs, at };
    }
    case "list_comprehension":
    case "generator_expression":
    case "set_comprehension":
    case "dictionary_comprehension":
      return {
        kind: "comprehension",
        type: COMPREHENSIONS[type],
        item: part(node, 0),
        clauses: children.slice(1).map(clauseOf),
        at,
      };
    case "list_splat":
      return { kind: "star", value: part(node, 0), at };
    case "named_expression":
      return { kind: "walrus", name: textOf(child(node, 0)), value: part(node, 1), at };
    case "yield":
      return { kind: "yield", value: optional(children[0]), from: hasToken(node, "from"), at };
    default:
      return { kind: "unmodelled", what: `\`${type.replaceAll("_", " ")}\``, at };
  }
}

function part(node: Syntax, index: number): Expression {
  return expressionOf(child(node, index));
}

function operatorOf(node: Syntax): string {
  return node.tokens[0]?.text ?? "";
}

function binaryOf(node: Syntax): Expression {
  const [operator, left, right] = [operatorOf(node), part(node, 0), part(node, 1)];
  // Long messages are often written as sums of literals, which are joined once here instead of in every run.
  if (
    operator === "+" &&
    left.kind === "constant" &&
    right.kind === "constant" &&
    left.value instanceof Str &&
    right.value instanceof Str
  ) {
    return { kind: "constant", value: concat([left.value, right.value]), at: node.at };
  }
  return { kind: "binary", operator, left, right, at: node.at };
}

function numberOf(node: Syntax): Expression {
  const { at } = node;
  const text = textOf(node).replaceAll("_", "");
  const isInteger = node.type === "integer";
  if (isInteger && /^0+[1-9]\d*$|l$/i.test(text)) throw invalid(`${text} is a number of Python 2`, at);
  const value = Number(text);
  if (isInteger ? !Number.isSafeInteger(value) : Number.isNaN(value))
    return { kind: "unmodelled", what: "this number", at };
  return { kind: "constant", value: isInteger ? value : new Float(value), at };
}

function callOf(node: Syntax): Expression {
  const list = child(node, 1);
  const args: Expression[] = [];
  const keywords: Keyword[] = [];
  const names = new Set<string>();
  for (const item of list.type === "argument_list" ? list.children : [list]) {
    if (item.type === "dictionary_splat") keywords.push({ name: "**", value: part(item, 0) });
    else if (item.type === "keyword_argument") {
      const name = textOf(child(item, 0));
      if (names.has(name)) throw invalid(`${name} is given twice`, item.at);
      names.add(name);
      keywords.push({ name, value: part(item, 1) });
    } else if (keywords.length > 0 && item.type !== "list_splat") {
      throw invalid("a positional argument follows a keyword argument", item.at);
    } else args.push(expressionOf(item));
  }
  const isPlain = !args.some(({ kind }) => kind === "star") && !keywords.some(({ name }) => name === "**");
  return { kind: "call", callee: part(node, 0), args, keywords, isPlain, at: node.at };
}

function clauseOf(node: Syntax): Clause {
  return node.type === "if_clause"
    ? { test: part(node, 0) }
    : { target: part(node, 0), source: part(node, 1) };
}

export function functionOf(
  name: string,
  list: Syntax | undefined,
  body: Block,
  yields: boolean,
): FunctionSyntax {
  const parameters: Parameter[] = [];
  let kind: Parameter["kind"] = "plain";
  for (const node of list?.children ?? []) {
    const head = /^(typed|default)_/.test(node.type) ? child(node, 0) : node;
    if (head.type === "identifier")
      parameters.push({ name: textOf(head), kind, fallback: optional(childAfter(node, "=")) });
    else if (head.type !== "positional_separator") kind = "keyword";
    if (head.type.endsWith("splat_pattern")) {
      const stars = head.type === "list_splat_pattern" ? "*" : "**";
      parameters.push({ name: textOf(child(head, 0)), kind: stars, fallback: undefined });
    }
  }
  return { name, parameters, body, yields };
}
