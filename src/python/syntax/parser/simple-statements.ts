// Parses the statements that have no block.
import type { Builder, Node } from "./builder.js";
import {
  annotation,
  assignable,
  expression,
  expressionList,
  parameters,
  startsExpression,
  target,
  yieldOrList,
} from "./expressions.js";
import { skip } from "./lexer.js";
import { invalid, textOf } from "./tree.js";

const AUGMENTED = new Set("+= -= *= /= //= %= @= &= |= ^= <<= >>= **=".split(" "));
const TYPE_ALIAS = /type[ \t]+(?!(?:in|is|not|and|or|if)\b)[\p{ID_Start}_]/uy;

/** Reads one logical line of simple statements into a block. */
export function simpleStatements(p: Builder, block: Node): void {
  do block.children.push(simpleStatement(p));
  while (p.accept(block, ";") && !p.is("<newline>"));
  if (!p.is("<newline>")) throw p.expected("the end of the line");
  p.advance();
}

function simpleStatement(p: Builder): Node {
  const { token } = p;
  const begin = (type = `${token}_statement`) => p.take(p.open(type));
  switch (token) {
    case "pass":
    case "break":
    case "continue":
      return p.close(begin());
    case "return":
      return p.close(begin(), startsExpression(p) ? expressionList(p) : undefined);
    case "del":
      return p.close(begin("delete_statement"), expressionList(p, target));
    case "raise": {
      const node = begin();
      return startsExpression(p) ? pair(p, node, "from") : p.close(node);
    }
    case "assert":
      return pair(p, begin(), ",");
    case "global":
    case "nonlocal":
      return p.close(oneOrMore(p, begin(), () => p.name()));
    case "import":
      return p.close(oneOrMore(p, begin(), imported));
    case "from":
      return importFrom(p, begin("import_from_statement"));
    default:
      return skip(TYPE_ALIAS, p.text, p.start) > p.start ? typeAlias(p) : expressionStatement(p);
  }
}

/** Reads an expression, and a second expression if `separator` follows the first. */
function pair(p: Builder, node: Node, separator: string): Node {
  node.children.push(expression(p));
  return p.close(node, p.accept(node, separator) ? expression(p) : undefined);
}

export function oneOrMore(p: Builder, node: Node, item: (p: Builder) => Node, separator = ","): Node {
  do node.children.push(item(p));
  while (p.accept(node, separator));
  return node;
}

function dottedName(p: Builder): Node {
  return p.close(oneOrMore(p, p.open("dotted_name"), () => p.name(), "."));
}

function imported(p: Builder): Node {
  const name = dottedName(p);
  return p.is("as") ? p.close(p.take(p.open("aliased_import", name, name.at.start)), p.name()) : name;
}

function importFrom(p: Builder, node: Node): Node {
  const module = p.is("<name>") ? dottedName(p) : relativeImport(p);
  if (textOf(module) === "__future__") node.type = "future_import_statement";
  node.children.push(module);
  p.expect(node, "import");
  if (p.is("*")) return p.close(node, p.leaf("wildcard_import"));
  if (!p.accept(node, "(")) return p.close(oneOrMore(p, node, imported));
  return p.close(p.expect(p.commaSeparated(node, ")", imported), ")"));
}

function relativeImport(p: Builder): Node {
  const node = p.open("relative_import");
  while (p.is(".") || p.is("...")) p.take(node);
  return p.close(node, p.is("import") && node.tokens.length > 0 ? undefined : dottedName(p));
}

/** Reads the name of a function, a class or a type, and the type parameters that may follow it. */
export function declaredName(p: Builder, node: Node): Node {
  node.children.push(p.name());
  if (p.is("["))
    node.children.push(p.close(p.expect(parameters(p, p.take(p.open("type_parameter")), "]"), "]")));
  return node;
}

function typeAlias(p: Builder): Node {
  const node = declaredName(p, p.take(p.open("type_alias_statement")));
  return p.close(p.expect(node, "="), annotation(p));
}

function expressionStatement(p: Builder): Node {
  const node = p.open("expression_statement");
  const value = assignment(p);
  if (value.type === "identifier" && startsExpression(p) && /^(?:print|exec)$/.test(textOf(value)))
    throw invalid(`\`${textOf(value)}\` needs parentheses in Python 3`, p.close(node, expressionList(p)).at);
  return p.close(node, value);
}

function assignment(p: Builder): Node {
  const left = yieldOrList(p);
  const isAugmented = AUGMENTED.has(p.token);
  if (!isAugmented && !p.is("=") && !p.is(":")) return left;
  const node = p.open(isAugmented ? "augmented_assignment" : "assignment", assignable(left), left.at.start);
  if (isAugmented) return p.close(p.take(node), yieldOrList(p));
  if (p.accept(node, ":")) node.children.push(annotation(p));
  return p.close(node, p.accept(node, "=") ? assignment(p) : undefined);
}
