// This file translates JavaScript expressions to the Python evaluator's syntax tree.
import { ts } from "ts-morph";
import type { Expression } from "../../python/syntax/ast.js";
import { str } from "../../python/values/str.js";
import { Float } from "../../python/values/values.js";
import { OPERATIONS } from "../stdlib/operations.js";
import type { Context } from "./context.js";

const COMPARISONS = new Map([
  ["===", "=="],
  ["==", "=="],
  ["!==", "!="],
  ["!=", "!="],
  ["<", "<"],
  ["<=", "<="],
  [">", ">"],
  [">=", ">="],
]);

/** Translates an expression that is used as a condition, with JavaScript's rules for truthiness. */
export function testOf(context: Context, node: ts.Expression): Expression {
  return context.callOperation(node, OPERATIONS.truthy, expressionOf(context, node));
}

export function expressionOf(context: Context, node: ts.Expression): Expression {
  const at = context.at(node);
  const of = (inner: ts.Expression) => expressionOf(context, inner);
  if (ts.isIdentifier(node))
    return node.text === "undefined"
      ? context.constant(node, null)
      : { kind: "name", name: context.variable(node.text), at };
  if (ts.isStringLiteralLike(node)) return context.text(node, node.text);
  if (ts.isNumericLiteral(node))
    return context.constant(
      node,
      Number.isSafeInteger(Number(node.text)) ? Number(node.text) : new Float(Number(node.text)),
    );
  if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword)
    return context.constant(node, node.kind === ts.SyntaxKind.TrueKeyword);
  if (node.kind === ts.SyntaxKind.NullKeyword) return context.constant(node, null);
  if (ts.isMetaProperty(node)) return { kind: "name", name: "import.meta", at };
  if (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  )
    return of(node.expression);
  // Asynchronous code is modelled as synchronous, so `await` has no effect.
  if (ts.isAwaitExpression(node) || ts.isVoidExpression(node)) return of(node.expression);
  if (ts.isSpreadElement(node)) return { kind: "star", value: of(node.expression), at };
  if (ts.isTemplateExpression(node)) {
    const spans = node.templateSpans.flatMap((span) => [
      {
        value: context.callOperation(span, OPERATIONS.text, of(span.expression)),
        conversion: undefined,
        spec: [],
      },
      str(span.literal.text, at),
    ]);
    return { kind: "template", parts: [str(node.head.text, at), ...spans], at };
  }
  if (ts.isArrayLiteralExpression(node)) return { kind: "list", items: node.elements.map(of), at };
  if (ts.isObjectLiteralExpression(node))
    return { kind: "dict", pairs: node.properties.map((it) => pairOf(context, it)), at };
  if (ts.isPropertyAccessExpression(node))
    return context.callOperation(
      node,
      OPERATIONS.member,
      of(node.expression),
      context.text(node.name, node.name.text),
    );
  if (ts.isElementAccessExpression(node))
    return context.callOperation(node, OPERATIONS.member, of(node.expression), of(node.argumentExpression));
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return callOf(context, node);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node))
    return { kind: "lambda", syntax: context.functionOf(context, node, "<function>"), at };
  if (ts.isConditionalExpression(node))
    return {
      kind: "choice",
      test: testOf(context, node.condition),
      yes: of(node.whenTrue),
      no: of(node.whenFalse),
      at,
    };
  if (ts.isBinaryExpression(node)) return binaryOf(context, node);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken)
    return { kind: "unary", operator: "not", operand: testOf(context, node.operand), at };
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken)
    return { kind: "unary", operator: "-", operand: of(node.operand), at };
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    const step =
      node.operator === ts.SyntaxKind.PlusPlusToken
        ? 1
        : node.operator === ts.SyntaxKind.MinusMinusToken
          ? -1
          : 0;
    const plus = (value: Expression, amount: number) =>
      context.callOperation(node, OPERATIONS.add, value, context.constant(node, amount));
    if (step !== 0)
      return plus(
        assignmentOf(context, node.operand, plus(of(node.operand), step)),
        ts.isPostfixUnaryExpression(node) ? -step : 0,
      );
  }
  return { kind: "unmodelled", what: "this expression", at };
}

export function keyOf(context: Context, name: ts.PropertyName): Expression {
  return ts.isComputedPropertyName(name)
    ? expressionOf(context, name.expression)
    : context.text(name, name.text);
}

function pairOf(
  context: Context,
  node: ts.ObjectLiteralElementLike,
): { key: Expression | undefined; value: Expression } {
  const at = context.at(node);
  if (ts.isSpreadAssignment(node))
    return {
      key: undefined,
      value: {
        kind: "or",
        left: expressionOf(context, node.expression),
        right: { kind: "list", items: [], at },
        at,
      },
    };
  const key = keyOf(context, node.name);
  if (ts.isMethodDeclaration(node))
    return { key, value: { kind: "lambda", syntax: context.functionOf(context, node, "<method>"), at } };
  if (ts.isAccessor(node)) return { key, value: { kind: "unmodelled", what: "an accessor", at } };
  return { key, value: expressionOf(context, ts.isPropertyAssignment(node) ? node.initializer : node.name) };
}

function callOf(context: Context, node: ts.CallExpression | ts.NewExpression): Expression {
  const at = context.at(node);
  const args = (node.arguments ?? []).map((it: ts.Expression) => expressionOf(context, it));
  const { expression } = node;
  if (expression.kind === ts.SyntaxKind.ImportKeyword)
    return { kind: "call", callee: { kind: "name", name: "require", at }, args, keywords: [], at };
  if (!ts.isPropertyAccessExpression(expression) || expression.name.text !== "push") {
    return { kind: "call", callee: expressionOf(context, expression), args, keywords: [], at };
  }
  // `push` becomes Python's `extend`, which the evaluator recognizes as a change to the list when it scans
  // code for the variables that may change.
  const callee: Expression = {
    kind: "attribute",
    owner: expressionOf(context, expression.expression),
    name: "extend",
    at,
  };
  return { kind: "call", callee, args: [{ kind: "tuple", items: args, at }], keywords: [], at };
}

function assignmentOf(context: Context, target: ts.Expression, value: Expression): Expression {
  if (ts.isIdentifier(target))
    return { kind: "walrus", name: context.variable(target.text, true), value, at: context.at(target) };
  if (!ts.isPropertyAccessExpression(target) && !ts.isElementAccessExpression(target))
    return context.callOperation(target, OPERATIONS.stop);
  const key = ts.isPropertyAccessExpression(target)
    ? context.text(target, target.name.text)
    : expressionOf(context, target.argumentExpression);
  return context.callOperation(
    target,
    OPERATIONS.setMember,
    expressionOf(context, target.expression),
    key,
    value,
  );
}

function binaryOf(context: Context, node: ts.BinaryExpression): Expression {
  const written = node.operatorToken.getText();
  const right = expressionOf(context, node.right);
  if (written === "=") return assignmentOf(context, node.left, right);
  const assigns = written.endsWith("=") && !COMPARISONS.has(written);
  const result = operationOf(
    context,
    node,
    assigns ? written.slice(0, -1) : written,
    expressionOf(context, node.left),
    right,
  );
  return assigns ? assignmentOf(context, node.left, result) : result;
}

/**
 * Translates a binary operator. `&&`, `||` and `??` store their left operand in a temporary variable, so that
 * it is evaluated only once.
 */
export function operationOf(
  context: Context,
  node: ts.Node,
  operator: string,
  left: Expression,
  right: Expression,
): Expression {
  const at = context.at(node);
  const comparison = COMPARISONS.get(operator);
  if (comparison) return { kind: "compare", operands: [left, right], operators: [comparison], at };
  if (operator === "+") return context.callOperation(node, OPERATIONS.add, left, right);
  if (operator === "in") return { kind: "compare", operands: [left, right], operators: [operator], at };
  if (operator === "-" || operator === "*") return { kind: "binary", operator, left, right, at };
  if (!["&&", "||", "??"].includes(operator)) {
    return context.callOperation(node, OPERATIONS.unknown, left, right);
  }
  const name = `#${at.start}-${at.end}`;
  const [saved, again]: [Expression, Expression] = [
    { kind: "walrus", name, value: left, at },
    { kind: "name", name, at },
  ];
  const test =
    operator === "??"
      ? operationOf(context, node, "!=", saved, context.constant(node, null))
      : context.callOperation(node, OPERATIONS.truthy, saved);
  return operator === "&&"
    ? { kind: "choice", test, yes: right, no: again, at }
    : { kind: "choice", test, yes: again, no: right, at };
}
