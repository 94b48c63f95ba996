// Converts nodes of the parse tree into the patterns of a `match` statement.
import type { Expression, Pattern } from "./ast.js";
import { expressionOf } from "./expressions.js";
import { child, childOfType, hasToken, textOf, type Syntax } from "./parser/tree.js";

export function patternOfCase(clause: Syntax): Pattern {
  const items = clause.children.filter(({ type }) => type === "case_pattern");
  return hasToken(clause, ",") ? sequenceOf(items) : patternOf(child(clause, 0));
}

function sequenceOf(items: readonly Syntax[]): Pattern {
  const star = items.findIndex((item) => textOf(item).startsWith("*"));
  return { kind: "sequence", items: items.map(patternOf), star };
}

function dottedName(node: Syntax): Expression {
  const { at } = node;
  return node.children
    .slice(1)
    .reduce<Expression>(
      (owner, name) => ({ kind: "attribute", owner, name: textOf(name), at }),
      expressionOf(child(node, 0)),
    );
}

/** Makes a capture pattern, which is the wildcard when it has no name. */
function captureOf(name: Syntax | undefined, pattern?: Pattern): Pattern {
  return { kind: "capture", name: name && textOf(name), pattern };
}

function patternOf(node: Syntax): Pattern {
  const { children } = node;
  switch (node.type) {
    case "case_pattern":
    case "keyword_pattern":
      return children.length > 0 ? patternOf(child(node, -1)) : captureOf(undefined);
    case "as_pattern":
      return captureOf(child(node, 1), patternOf(child(node, 0)));
    case "splat_pattern":
      return captureOf(children[0]);
    case "dotted_name":
      return children.length > 1 ? { kind: "value", value: dottedName(node) } : captureOf(node);
    case "union_pattern":
      return { kind: "or", options: children.map(patternOf) };
    case "tuple_pattern":
      return children.length === 1 && !hasToken(node, ",") ? patternOf(child(node, 0)) : sequenceOf(children);
    case "list_pattern":
      return sequenceOf(children);
    case "dict_pattern": {
      const rest = childOfType(node, "splat_pattern")?.children[0];
      const pairs = node.tokens.flatMap(({ text, before }) => {
        const key = text === ":" ? patternOf(child(node, before - 1)) : undefined;
        return key?.kind === "value" ? { key: key.value, pattern: patternOf(child(node, before)) } : [];
      });
      return { kind: "mapping", pairs, rest: rest && textOf(rest) };
    }
    case "class_pattern":
      return {
        kind: "class",
        type: dottedName(child(node, 0)),
        args: children.slice(1).map((arg) => ({
          keyword: arg.type === "keyword_pattern" ? textOf(child(arg, 0)) : undefined,
          pattern: patternOf(arg),
        })),
      };
    default:
      return { kind: "value", value: expressionOf(node) };
  }
}
