// Parses blocks, and the statements that have blocks.
import type { SourceFile } from "../../../model/source.js";
import { argumentList } from "./atoms.js";
import { Builder, type Node } from "./builder.js";
import { annotation, element, expression, expressionList, parameters, target } from "./expressions.js";
import { casePattern } from "./patterns.js";
import { declaredName, oneOrMore, simpleStatements } from "./simple-statements.js";
import type { Syntax } from "./tree.js";

/** Parses a whole file. Throws `SourceError` when the file is not valid Python. */
export function moduleOf(file: SourceFile): Syntax {
  const p = new Builder(file);
  return lines(p, p.open("module"), -1, line);
}

/** Reads every line that is indented further than `outer`. `blockOf` later checks that their indentation is equal. */
function lines(p: Builder, block: Node, outer: number, read: typeof line): Node {
  while (p.indent > outer) read(p, block);
  return p.close(block);
}

function line(p: Builder, block: Node): void {
  const statement = compound(p);
  if (statement) block.children.push(statement);
  else simpleStatements(p, block);
}

/** Reads the colon that ends a header, and the block after it. */
function body(p: Builder, node: Node, read = line): Node {
  const { indent } = p;
  p.expect(node, ":");
  const isIndented = p.is("<newline>");
  if (isIndented) p.advance();
  const block = p.open("block");
  if (!isIndented) simpleStatements(p, block);
  node.children.push(isIndented ? lines(p, block, indent, read) : p.close(block));
  return node;
}

/** Reads the clauses that continue a statement, such as `elif` and `else`, in the order of `keywords`. */
function clauses(p: Builder, node: Node, indent: number, keywords: readonly string[]): Node {
  for (const keyword of keywords) {
    while (p.is(keyword) && p.indent === indent) {
      const clause = p.take(p.open(`${keyword}_clause`));
      if (keyword === "elif") clause.children.push(element(p));
      else if (keyword === "except") exceptionTypes(p, clause);
      node.children.push(p.close(body(p, clause)));
      if (keyword === "else" || keyword === "finally") break;
    }
  }
  return p.close(node);
}

function exceptionTypes(p: Builder, clause: Node): void {
  p.accept(clause, "*");
  if (!p.is(":")) oneOrMore(p, clause, aliased);
}

function compound(p: Builder): Node | undefined {
  const { indent, token } = p;
  switch (token) {
    case "if":
    case "while": {
      const node = p.take(p.open(`${token}_statement`));
      node.children.push(element(p));
      return clauses(p, body(p, node), indent, token === "if" ? ["elif", "else"] : ["else"]);
    }
    case "try":
      return clauses(p, body(p, p.take(p.open("try_statement"))), indent, ["except", "else", "finally"]);
    case "class": {
      const node = declaredName(p, p.take(p.open("class_definition")));
      if (p.is("(")) node.children.push(argumentList(p));
      return p.close(body(p, node));
    }
    case "@":
      return decorated(p);
    case "async":
    case "def":
    case "for":
    case "with":
      return mayBeAsync(p);
    default:
      return token === "<name>" && p.tokenText() === "match" ? match(p) : undefined;
  }
}

function mayBeAsync(p: Builder): Node {
  const { indent } = p;
  const node = p.open("function_definition");
  p.accept(node, "async");
  if (p.accept(node, "for")) {
    node.type = "for_statement";
    node.children.push(expressionList(p, target));
    p.expect(node, "in").children.push(expressionList(p));
    return clauses(p, body(p, node), indent, ["else"]);
  }
  if (p.accept(node, "with")) {
    node.type = "with_statement";
    node.children.push(withClause(p));
  } else {
    declaredName(p, p.expect(node, "def"));
    node.children.push(p.close(p.expect(parameters(p, p.expect(p.open("parameters"), "("), ")"), ")")));
    if (p.accept(node, "->")) node.children.push(annotation(p));
  }
  return p.close(body(p, node));
}

function decorated(p: Builder): Node {
  const { indent } = p;
  const node = p.open("decorated_definition");
  while (p.is("@") && p.indent === indent) {
    node.children.push(p.close(p.take(p.open("decorator")), element(p)));
    if (!p.is("<newline>")) throw p.expected("the end of the line");
    p.advance();
  }
  if (p.indent !== indent || !(p.is("def") || p.is("class") || p.is("async")))
    throw p.expected("a function or a class under its decorator");
  return p.close(node, compound(p));
}

/** Reads `value` or `value as target`. */
function aliased(p: Builder): Node {
  const value = expression(p);
  if (!p.is("as")) return value;
  const node = p.take(p.open("as_pattern", value, value.at.start));
  return p.close(node, p.close(p.open("as_pattern_target"), target(p)));
}

/**
 * Reads the items of a `with`. A parenthesis encloses all of them if the colon follows it, and otherwise begins the
 * first.
 */
function withClause(p: Builder): Node {
  const item = () => p.close(p.open("with_item"), aliased(p));
  const inParentheses = () => {
    const node = p.close(p.expect(p.commaSeparated(p.take(p.open("with_clause")), ")", item), ")"));
    return p.is(":") ? node : undefined;
  };
  return (p.is("(") && p.attempt(inParentheses)) || p.close(oneOrMore(p, p.open("with_clause"), item));
}

/** Reads a `match` statement. `match` is a keyword only where a subject and a colon follow it and end the line. */
function match(p: Builder): Node | undefined {
  const node = p.attempt(() => {
    const header = p.commaSeparated(p.take(p.open("match_statement")), ":", element);
    return header.children.length > 0 && p.is(":") && p.endsLine() ? header : undefined;
  });
  return node && p.close(body(p, node, caseClause));
}

function caseClause(p: Builder, block: Node): void {
  if (p.tokenText() !== "case") throw p.expected("`case`");
  const node = p.take(p.open("case_clause"));
  do node.children.push(casePattern(p));
  while (p.accept(node, ",") && !p.is(":") && !p.is("if"));
  if (p.is("if")) node.children.push(p.close(p.take(p.open("if_clause")), element(p)));
  block.children.push(p.close(body(p, node)));
}
