// Parses literals and bracketed forms, and the attributes, calls and subscripts that follow them.
import type { Builder, Node } from "./builder.js";
import { element, expression, expressionList, operation, splat, target, yieldOrList } from "./expressions.js";
import { strings } from "./strings.js";
import { invalid } from "./tree.js";

export function primary(p: Builder): Node {
  const { start } = p;
  for (let node = atom(p); ;) {
    if (p.token === ".") node = p.close(p.take(p.open("attribute", node, start)), p.name());
    else if (p.token === "(") node = p.close(p.open("call", node, start), argumentList(p));
    else if (p.token !== "[") return node;
    else node = p.close(p.expect(p.commaSeparated(subscript(p, node, start), "]", slice), "]"));
  }
}

function atom(p: Builder): Node {
  switch (p.token) {
    case "<name>":
      return p.leaf("identifier");
    case "<string>":
    case "<f-string>":
      return strings(p);
    case "<number>":
      return p.leaf(/^(?!0x).*[.e]/i.test(p.tokenText()) ? "float" : "integer");
    case "True":
    case "False":
    case "None":
      return p.leaf(p.token.toLowerCase());
    case "...":
      return p.leaf("ellipsis");
    case "(":
      return parenthesized(p);
    case "[":
      return display(p, p.take(p.open("list")), "]", element, "list_comprehension");
    case "{":
      return braced(p);
    default:
      throw p.expected("a value");
  }
}

function subscript(p: Builder, owner: Node, start: number): Node {
  const node = p.take(p.open("subscript", owner, start));
  if (p.is("]")) throw p.expected("an index");
  return node;
}

function slice(p: Builder): Node {
  const { start } = p;
  const first = p.is(":") ? undefined : element(p);
  if (first && !p.is(":")) return first;
  const node = p.open("slice", first, start);
  while (node.tokens.length < 2 && p.accept(node, ":"))
    if (!p.is(":") && !p.is(",") && !p.is("]")) node.children.push(expression(p));
  return p.close(node);
}

/** Reads the rest of a bracketed form: its items, or one item and the clauses that make it a comprehension. */
function display(p: Builder, node: Node, closer: string, item: typeof element, comprehension: string): Node {
  p.commaSeparated(node, closer, item);
  if (hasOneItem(node) && startsClause(p)) {
    node.type = comprehension;
    while (startsClause(p) || p.is("if")) node.children.push(clause(p));
  }
  if (p.token !== closer) throw p.expected(`\`,\` or \`${closer}\``);
  return p.close(p.take(node));
}

/** Tells whether a bracketed form so far has exactly one item, with no comma after it. */
function hasOneItem({ children, tokens }: Node): boolean {
  return children.length === 1 && tokens.length === 1;
}

function startsClause({ token }: Builder): boolean {
  return token === "for" || token === "async";
}

function clause(p: Builder): Node {
  if (p.is("if")) return p.close(p.take(p.open("if_clause")), operation(p));
  const node = p.open("for_in_clause");
  p.accept(node, "async");
  p.expect(node, "for").children.push(expressionList(p, target));
  return p.close(p.expect(node, "in"), operation(p));
}

function parenthesized(p: Builder): Node {
  const node = p.take(p.open("tuple"));
  display(p, node, ")", p.is("yield") ? yieldOrList : element, "generator_expression");
  if (node.children.length === 1 && node.tokens.length === 2) node.type = "parenthesized_expression";
  return node;
}

function braced(p: Builder): Node {
  const node = display(p, p.take(p.open("dictionary")), "}", entry, "dictionary_comprehension");
  const isComprehension = node.type !== "dictionary";
  const isPair = ({ type }: Node) => type === "pair" || type === "dictionary_splat";
  const [first] = node.children;
  if (!first) return node;
  const odd = isComprehension ? undefined : node.children.find((it) => isPair(it) !== isPair(first));
  if (odd) throw invalid("either every item has a key and a value, or none has", odd.at);
  if (!isPair(first)) node.type = isComprehension ? "set_comprehension" : "set";
  return node;
}

function entry(p: Builder): Node {
  if (p.is("**")) return splat(p, "dictionary_splat");
  const key = element(p);
  return p.is(":") ? p.close(p.take(p.open("pair", key, key.at.start)), expression(p)) : key;
}

/** Reads the arguments of a call. A generator that is the only argument needs no parentheses of its own. */
export function argumentList(p: Builder): Node {
  return display(p, p.take(p.open("argument_list")), ")", argument, "generator_expression");
}

function argument(p: Builder): Node {
  if (p.is("**")) return splat(p, "dictionary_splat");
  const value = element(p);
  if (p.token !== "=" || value.type !== "identifier") return value;
  return p.close(p.take(p.open("keyword_argument", value, value.at.start)), expression(p));
}
