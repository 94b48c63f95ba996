// Parses operators, parameters, and lists of expressions that have no brackets.
import { primary } from "./atoms.js";
import type { Builder, Node } from "./builder.js";
import { invalid } from "./tree.js";

const [NOT, COMPARISON, UNARY, POWER] = [3, 4, 11, 12];
const PRECEDENCE = new Map(
  [
    "or",
    "and",
    "",
    "< > == != <= >= in not is",
    "|",
    "^",
    "&",
    "<< >>",
    "+ -",
    "* / // % @",
    "",
    "**",
  ].flatMap((operators, index) => operators.split(" ").map((operator) => [operator, index + 1] as const)),
);
const STARTS_EXPRESSION = new Set(
  "<name> <number> <string> <f-string> ( [ { - + ~ * ... not lambda await True False None".split(" "),
);
const TARGET_LISTS = new Set(["expression_list", "tuple", "list", "parenthesized_expression", "list_splat"]);

export function startsExpression(p: Builder): boolean {
  return STARTS_EXPRESSION.has(p.token);
}

/** Reads an expression whose operators all have a higher precedence than `above`. */
export function operation(p: Builder, above = 0): Node {
  const { start } = p;
  let left = operand(p, above);
  for (let level = PRECEDENCE.get(p.token) ?? 0; level > above; level = PRECEDENCE.get(p.token) ?? 0) {
    if (level === COMPARISON) left = comparison(p, p.open("comparison_operator", left, start));
    else {
      const node = p.take(p.open(level < NOT ? "boolean_operator" : "binary_operator", left, start));
      left = p.close(node, operation(p, level === POWER ? UNARY : level));
    }
  }
  return left;
}

function operand(p: Builder, above: number): Node {
  switch (p.token) {
    case "not":
      if (above > NOT) throw p.expected("a value");
      return p.close(p.take(p.open("not_operator")), operation(p, NOT));
    case "-":
    case "+":
    case "~":
      return p.close(p.take(p.open("unary_operator")), operation(p, UNARY));
    case "await":
      return p.close(p.take(p.open("await")), primary(p));
    default:
      return primary(p);
  }
}

function comparison(p: Builder, node: Node): Node {
  while (PRECEDENCE.get(p.token) === COMPARISON) {
    const { token } = p;
    p.take(node);
    if (token === "not") p.expect(node, "in");
    else if (token === "is") p.accept(node, "not");
    node.children.push(operation(p, COMPARISON));
  }
  return p.close(node);
}

export function expression(p: Builder): Node {
  if (p.is("lambda")) return lambda(p);
  const { start } = p;
  const value = operation(p);
  if (p.token !== "if") return value;
  const node = p.take(p.open("conditional_expression", value, start));
  node.children.push(operation(p));
  return p.close(p.expect(node, "else"), expression(p));
}

function lambda(p: Builder): Node {
  const node = p.take(p.open("lambda"));
  if (!p.is(":")) node.children.push(p.close(parameters(p, p.open("lambda_parameters"), ":")));
  return p.close(p.expect(node, ":"), expression(p));
}

function mayBeStarred(p: Builder): Node {
  return p.is("*") ? splat(p, "list_splat") : expression(p);
}

/** Reads an expression, `name := value` or `*items`. */
export function element(p: Builder): Node {
  const value = mayBeStarred(p);
  if (p.token !== ":=" || value.type !== "identifier") return value;
  return p.close(p.take(p.open("named_expression", value, value.at.start)), expression(p));
}

export function splat(p: Builder, type: string, read = expression): Node {
  return p.close(p.take(p.open(type)), read(p));
}

/** Reads one item, or several items with commas and no brackets. */
export function expressionList(p: Builder, item = mayBeStarred): Node {
  const first = item(p);
  if (p.token !== ",") return first;
  const node = p.open("expression_list", first, first.at.start);
  while (p.accept(node, ",") && startsExpression(p)) node.children.push(item(p));
  return p.close(node);
}

export function yieldOrList(p: Builder): Node {
  if (p.token !== "yield") return expressionList(p);
  const node = p.take(p.open("yield"));
  if (p.accept(node, "from")) return p.close(node, expression(p));
  return p.close(node, startsExpression(p) ? expressionList(p) : undefined);
}

/** Reads the target of an assignment. It stops before `in`, which would otherwise be read as a comparison. */
export function target(p: Builder): Node {
  return assignable(p.is("*") ? splat(p, "list_splat", primary) : primary(p));
}

export function assignable(node: Node): Node {
  if (TARGET_LISTS.has(node.type)) node.children.forEach(assignable);
  else if (node.type !== "identifier" && node.type !== "attribute" && node.type !== "subscript")
    throw invalid("this cannot be assigned to", node.at);
  return node;
}

export function annotation(p: Builder): Node {
  return p.close(p.open("type"), element(p));
}

/**
 * Reads the parameters of a function, a lambda or a generic type. Those of a lambda end at `:` and have no
 * annotations.
 */
export function parameters(p: Builder, list: Node, closer: string): Node {
  return p.commaSeparated(list, closer, () => {
    if (p.is("/")) return p.leaf("positional_separator");
    const name = parameterName(p);
    const isTyped = p.is(":") && closer !== ":";
    if (!isTyped && !p.is("=")) return name;
    const node = p.open("typed_parameter", name, name.at.start);
    if (isTyped) p.take(node).children.push(annotation(p));
    if (!p.accept(node, "=")) return p.close(node);
    node.type = isTyped ? "typed_default_parameter" : "default_parameter";
    return p.close(node, element(p));
  });
}

function parameterName(p: Builder): Node {
  if (p.is("**")) return p.close(p.take(p.open("dictionary_splat_pattern")), p.name());
  if (!p.is("*")) return p.name();
  const node = p.take(p.open("keyword_separator"));
  if (!p.is("<name>")) return p.close(node);
  node.type = "list_splat_pattern";
  return p.close(node, p.name());
}
