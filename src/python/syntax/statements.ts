// Converts nodes of the parse tree into statements. The parser accepts a few things that Python 3 does not, and they
// are rejected here.
import type { Block, Case, Expression, Handler, Imported, Statement } from "./ast.js";
import { expressionOf, functionOf, optional } from "./expressions.js";
import { child, childAfter, childOfType, hasToken, invalid, textOf, type Syntax } from "./parser/tree.js";
import { patternOfCase } from "./patterns.js";

/** Returns the indentation of a node, or undefined when the node is not the first on its line. */
function indentOf({ at }: Syntax): string | undefined {
  const { text } = at.file;
  let start = at.start;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return start === 0 || /[\r\n\f]/.test(text.charAt(start - 1)) ? text.slice(start, at.start) : undefined;
}

export function blockOf(node: Syntax | undefined): Block {
  if (!node) return [];
  let expected = node.type === "module" ? "" : undefined;
  return node.children.map((statement) => {
    const indent = indentOf(statement);
    expected ??= indent;
    if (indent !== undefined && indent !== expected) {
      throw invalid("its indentation differs from that of the lines before it", statement.at);
    }
    return statementOf(statement, []);
  });
}

function bodyOf(node: Syntax | undefined): Block {
  const body = blockOf(node && childOfType(node, "block"));
  if (node && body.length === 0) throw invalid("an indented block must follow", node.at);
  return body;
}

function statementOf(node: Syntax, decorators: readonly Expression[]): Statement {
  const { at, children } = node;
  const part = (index: number) => expressionOf(child(node, index));
  const otherwise = () => bodyOf(childOfType(node, "else_clause"));
  switch (node.type) {
    case "expression_statement":
      return simpleOf(node);
    case "if_statement": {
      let no = otherwise();
      for (const clause of children.filter(({ type }) => type === "elif_clause").reverse()) {
        no = [{ kind: "if", test: expressionOf(child(clause, 0)), yes: bodyOf(clause), no, at: clause.at }];
      }
      return { kind: "if", test: part(0), yes: bodyOf(node), no, at };
    }
    case "for_statement":
      return {
        kind: "for",
        target: part(0),
        source: part(1),
        body: bodyOf(node),
        otherwise: otherwise(),
        at,
      };
    case "while_statement":
      return { kind: "while", test: part(0), body: bodyOf(node), otherwise: otherwise(), at };
    case "try_statement": {
      const handlers = children.filter(({ type }) => type.startsWith("except")).map(handlerOf);
      const cleanup = bodyOf(childOfType(node, "finally_clause"));
      if (handlers.length + cleanup.length === 0) throw invalid("`except` or `finally` must follow", at);
      return { kind: "try", body: bodyOf(node), handlers, otherwise: otherwise(), cleanup, at };
    }
    case "with_statement":
      return withOf(node);
    case "match_statement": {
      const items = children.slice(0, -1).map(expressionOf);
      const subject: Expression = hasToken(node, ",") ? { kind: "tuple", items, at } : part(0);
      return { kind: "match", subject, cases: child(node, -1).children.map(caseOf), at };
    }
    case "decorated_definition":
      return statementOf(
        child(node, -1),
        children.slice(0, -1).map((it) => expressionOf(child(it, 0))),
      );
    case "function_definition": {
      const yields = textOf(node).includes("yield") && hasYield(child(node, -1));
      const syntax = functionOf(
        textOf(child(node, 0)),
        childOfType(node, "parameters"),
        bodyOf(node),
        yields,
      );
      return { kind: "def", syntax, decorators, at };
    }
    case "class_definition": {
      const bases = childOfType(node, "argument_list")?.children.filter(
        ({ type }) => type !== "keyword_argument",
      );
      return {
        kind: "class",
        name: textOf(child(node, 0)),
        bases: bases?.map(expressionOf) ?? [],
        body: bodyOf(node),
        decorators,
        at,
      };
    }
    case "return_statement":
      return { kind: "return", value: optional(children[0]), at };
    case "raise_statement":
      return { kind: "raise", value: optional(children[0]), at };
    case "assert_statement":
      return { kind: "assert", test: part(0), at };
    case "import_statement":
      return { kind: "import", modules: children.map(importedOf), at };
    case "import_from_statement":
      return { kind: "from", module: textOf(child(node, 0)), names: children.slice(1).map(importedOf), at };
    case "global_statement":
    case "nonlocal_statement":
      return {
        kind: node.type === "global_statement" ? "global" : "nonlocal",
        names: children.map(textOf),
        at,
      };
    case "delete_statement": {
      const target = part(0);
      return { kind: "del", targets: target.kind === "tuple" ? target.items : [target], at };
    }
    case "break_statement":
      return { kind: "break", at };
    case "continue_statement":
      return { kind: "continue", at };
    default:
      return { kind: "pass", at };
  }
}

function simpleOf(statement: Syntax): Statement {
  const { at } = statement;
  const first = child(statement, 0);
  if (first.type === "augmented_assignment") {
    const operator = first.tokens[0]?.text.slice(0, -1) ?? "";
    return {
      kind: "update",
      target: expressionOf(child(first, 0)),
      operator,
      value: expressionOf(child(first, 1)),
      at,
    };
  }
  if (first.type !== "assignment") return { kind: "expression", value: expressionOf(first), at };
  const targets: Expression[] = [];
  let node: Syntax | undefined = first;
  for (; node?.type === "assignment"; node = childAfter(node, "="))
    targets.push(expressionOf(child(node, 0)));
  return { kind: "assign", targets, value: optional(node), annotated: hasToken(first, ":"), at };
}

/** Splits `value as target`. */
function aliased(node: Syntax): [value: Syntax, target: Syntax | undefined] {
  if (node.type === "parenthesized_expression") return aliased(child(node, 0));
  return node.type === "as_pattern" ? [child(node, 0), child(node, 1)] : [node, undefined];
}

function handlerOf(node: Syntax): Handler {
  if (hasToken(node, ",")) throw invalid("several exception types need parentheses", node.at);
  const [type, target] = node.children.length > 1 ? aliased(child(node, 0)) : [];
  const name = target ?? childAfter(node, "as");
  return { type: optional(type), name: name && textOf(name), body: bodyOf(node) };
}

function withOf(node: Syntax): Statement {
  let body = bodyOf(node);
  for (const item of child(node, 0).children.toReversed()) {
    const [manager, target] = aliased(child(item, 0));
    body = [{ kind: "with", manager: expressionOf(manager), target: optional(target), body, at: node.at }];
  }
  return body[0] ?? { kind: "pass", at: node.at };
}

function caseOf(node: Syntax): Case {
  const clause = childOfType(node, "if_clause");
  return { pattern: patternOfCase(node), test: clause && expressionOf(child(clause, 0)), body: bodyOf(node) };
}

function importedOf(node: Syntax): Imported {
  if (node.type !== "aliased_import") return { name: textOf(node), alias: undefined };
  return { name: textOf(child(node, 0)), alias: textOf(child(node, 1)) };
}

function hasYield(node: Syntax): boolean {
  return node.type === "yield" || (node.type !== "function_definition" && node.children.some(hasYield));
}
