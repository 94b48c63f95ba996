// This file translates JavaScript statements and functions to the Python evaluator's syntax tree. The names
// of temporary variables start with `#`, so that they cannot clash with a script's own names.
import { ts } from "ts-morph";
import type { Span } from "../../model/source.js";
import type { Block, Expression, FunctionSyntax, Parameter, Statement } from "../../python/syntax/ast.js";
import { GLOBAL_NAMES } from "../stdlib/globals.js";
import { OPERATIONS } from "../stdlib/operations.js";
import type { Context } from "./context.js";
import { expressionOf, keyOf, operationOf, testOf } from "./expressions.js";

const name = (text: string, at: Span): Expression => ({ kind: "name", name: text, at });
const expressionStatement = (value: Expression): Statement => ({ kind: "expression", value, at: value.at });

function assign(variable: string, value: Expression): Statement {
  return { kind: "assign", targets: [name(variable, value.at)], value, annotated: false, at: value.at };
}

export function moduleOf(context: Context, source: ts.SourceFile): Block {
  const at = context.at(source);
  const globals = GLOBAL_NAMES.map((it) =>
    assign(
      it,
      context.callOperation(source, OPERATIONS.global, context.text(source, it), name("__file__", at)),
    ),
  );
  const exports = assign(
    "exports",
    context.callOperation(source, OPERATIONS.member, name("module", at), context.text(source, "exports")),
  );
  return [
    ...globals,
    exports,
    ...context.within(source.statements, new Set(), () => statementsOf(context, source.statements)),
  ];
}

/** Translates the statements of a block. Function declarations and imports are hoisted to its start. */
function statementsOf(context: Context, nodes: readonly ts.Statement[]): Block {
  const rank = (node: ts.Statement) =>
    ts.isFunctionDeclaration(node) ? 0 : ts.isImportDeclaration(node) ? 1 : 2;
  return nodes.toSorted((a, b) => rank(a) - rank(b)).flatMap((node) => statementOf(context, node));
}

function blockOf(context: Context, node: ts.Statement | undefined): Block {
  const nodes = !node ? [] : ts.isBlock(node) ? node.statements : [node];
  return context.within(nodes, undefined, () => statementsOf(context, nodes));
}

/**
 * Returns the statements that assign a value to a variable, or to the variables of a destructuring pattern.
 */
function bind(context: Context, target: ts.BindingName, given: Expression, fallback?: ts.Expression): Block {
  const value = fallback ? operationOf(context, target, "??", given, expressionOf(context, fallback)) : given;
  if (ts.isIdentifier(target)) return [assign(context.variable(target.text), value)];
  const at = context.at(target);
  const whole = `#${at.start}`;
  const parts = [...target.elements].flatMap((element, index) => {
    if (ts.isOmittedExpression(element)) return [];
    const key = ts.isArrayBindingPattern(target)
      ? context.constant(element, index)
      : keyOf(context, element.propertyName ?? (element.name as ts.Identifier));
    const part = context.callOperation(
      element,
      element.dotDotDotToken ? OPERATIONS.rest : OPERATIONS.member,
      name(whole, at),
      key,
    );
    return bind(context, element.name, part, element.initializer);
  });
  return [assign(whole, value), ...parts];
}

/** Translates a function. As in JavaScript, a caller may omit any argument or pass extra arguments. */
export function functionOf(
  context: Context,
  node: ts.FunctionLikeDeclaration,
  title: string,
): FunctionSyntax {
  const at = context.at(node);
  const nodes = node.body && ts.isBlock(node.body) ? node.body.statements : [];
  const outside = new Set<string>();
  const parameters = node.parameters.map((it, index): Parameter => ({
    name: `#${index}`,
    kind: it.dotDotDotToken ? "*" : "plain",
    fallback: context.constant(it, null),
  }));
  const body = context.within([...node.parameters, ...nodes], outside, (): Block => [
    ...node.parameters.flatMap((it, index) => {
      const given = name(`#${index}`, at);
      return bind(
        context,
        it.name,
        it.dotDotDotToken ? { kind: "list", items: [{ kind: "star", value: given, at }], at } : given,
        it.initializer,
      );
    }),
    ...(node.body && !ts.isBlock(node.body)
      ? [{ kind: "return" as const, value: expressionOf(context, node.body), at }]
      : statementsOf(context, nodes)),
  ]);
  return {
    name: title,
    parameters: [...parameters, { name: "#more", kind: "*", fallback: undefined }],
    body: node.asteriskToken
      ? [expressionStatement(context.callOperation(node, OPERATIONS.stop))]
      : [{ kind: "nonlocal", names: [...outside], at }, ...body],
    yields: false,
  };
}

function declarationsOf(context: Context, list: ts.VariableDeclarationList): Block {
  return list.declarations.flatMap((node): Block => {
    const value = node.initializer ? expressionOf(context, node.initializer) : context.constant(node, null);
    if (value.kind !== "lambda" || !ts.isIdentifier(node.name)) return bind(context, node.name, value);
    return [
      {
        kind: "def",
        syntax: { ...value.syntax, name: context.variable(node.name.text) },
        decorators: [],
        at: context.at(node),
      },
    ];
  });
}

function importOf(context: Context, node: ts.ImportDeclaration): Block {
  const at = context.at(node);
  const { name: whole, namedBindings: bindings, isTypeOnly } = node.importClause ?? {};
  const module: Expression = {
    kind: "call",
    callee: name("require", at),
    args: [expressionOf(context, node.moduleSpecifier)],
    keywords: [],
    at,
  };
  if (isTypeOnly) return [];
  const named = bindings && ts.isNamedImports(bindings) ? bindings.elements : [];
  const member = (key: string) =>
    context.callOperation(node, OPERATIONS.member, name("#import", at), context.text(node, key));
  return [
    assign("#import", module),
    ...(whole
      ? [assign(whole.text, context.callOperation(node, OPERATIONS.defaultExport, name("#import", at)))]
      : []),
    ...(bindings && ts.isNamespaceImport(bindings) ? [assign(bindings.name.text, name("#import", at))] : []),
    ...named.map((it) => assign(it.name.text, member((it.propertyName ?? it.name).text))),
  ];
}

function loopOf(context: Context, node: ts.ForOfStatement | ts.ForInStatement): Block {
  const at = context.at(node);
  const [declaration] = ts.isVariableDeclarationList(node.initializer) ? node.initializer.declarations : [];
  if (!declaration) return [expressionStatement(context.callOperation(node, OPERATIONS.stop))];
  const given = expressionOf(context, node.expression);
  const source = ts.isForInStatement(node) ? context.callOperation(node, OPERATIONS.keys, given) : given;
  const target = name(`#item${at.start}`, at);
  const body = context.within([declaration], undefined, () => [
    ...bind(context, declaration.name, target),
    ...blockOf(context, node.statement),
  ]);
  return [{ kind: "for", target, source, body, otherwise: [], at }];
}

function countedLoopOf(context: Context, node: ts.ForStatement): Block {
  const at = context.at(node);
  const { initializer, condition, incrementor } = node;
  return context.within(initializer ? [initializer] : [], undefined, () => {
    const start = !initializer
      ? []
      : ts.isVariableDeclarationList(initializer)
        ? declarationsOf(context, initializer)
        : [expressionStatement(expressionOf(context, initializer))];
    // The incrementor runs in the test of every iteration except the first, so that `continue` does not skip
    // it.
    const begun = `#begun${at.start}`;
    const first: Expression = { kind: "walrus", name: begun, value: context.constant(node, true), at };
    const step: Expression = {
      kind: "choice",
      test: name(begun, at),
      yes: incrementor ? expressionOf(context, incrementor) : first,
      no: first,
      at,
    };
    const holds = condition ? testOf(context, condition) : context.constant(node, true);
    const test: Expression = { kind: "and", left: { kind: "tuple", items: [step], at }, right: holds, at };
    return [
      ...start,
      assign(begun, context.constant(node, false)),
      { kind: "while", test, body: blockOf(context, node.statement), otherwise: [], at },
    ];
  });
}

/**
 * Translates a `switch` to a loop with one iteration, so that `break` leaves it. A case runs when it matches
 * or an earlier case falls through.
 */
function switchOf(context: Context, node: ts.SwitchStatement): Block {
  const at = context.at(node);
  const { clauses } = node.caseBlock;
  const subject = name(`#switch${at.start}`, at);
  const nodes = clauses.flatMap((clause) => [...clause.statements]);
  const isAmong = (some: readonly ts.CaseOrDefaultClause[], operator: string): Expression => {
    const items = some.flatMap((clause) =>
      ts.isCaseClause(clause) ? expressionOf(context, clause.expression) : [],
    );
    return { kind: "compare", operands: [subject, { kind: "tuple", items, at }], operators: [operator], at };
  };
  const body = context.within(nodes, undefined, () =>
    clauses.map((clause, index): Statement => {
      const upToHere = clauses.slice(0, index + 1);
      const test = upToHere.some(ts.isDefaultClause)
        ? isAmong(clauses.slice(index + 1), "not in")
        : isAmong(upToHere, "in");
      return {
        kind: "if",
        test,
        yes: statementsOf(context, clause.statements),
        no: [],
        at: context.at(clause),
      };
    }),
  );
  return [
    {
      kind: "for",
      target: subject,
      source: { kind: "tuple", items: [expressionOf(context, node.expression)], at },
      body,
      otherwise: [],
      at,
    },
  ];
}

function tryOf(context: Context, node: ts.TryStatement): Block {
  const { variableDeclaration: caught, block } = node.catchClause ?? {};
  const at = context.at(node);
  const body = context.within(caught ? [caught] : [], undefined, () => [
    ...(caught ? bind(context, caught.name, name("#error", at)) : []),
    ...blockOf(context, block),
  ]);
  const handlers = block
    ? [{ type: context.callOperation(node, OPERATIONS.catchable), name: "#error", body }]
    : [];
  return [
    {
      kind: "try",
      body: blockOf(context, node.tryBlock),
      handlers,
      otherwise: [],
      cleanup: blockOf(context, node.finallyBlock),
      at,
    },
  ];
}

function statementOf(context: Context, node: ts.Statement): Block {
  const at = context.at(node);
  const of = (inner: ts.Expression) => expressionOf(context, inner);
  if (ts.isVariableStatement(node)) return declarationsOf(context, node.declarationList);
  if (ts.isExpressionStatement(node)) {
    const value = of(node.expression);
    return [value.kind === "walrus" ? assign(value.name, value.value) : expressionStatement(value)];
  }
  if (ts.isFunctionDeclaration(node)) {
    const title = context.variable(node.name?.text ?? "default");
    const isDefault = node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.DefaultKeyword);
    const definition: Block = [{ kind: "def", syntax: functionOf(context, node, title), decorators: [], at }];
    return isDefault ? [...definition, assign("default", name(title, at))] : definition;
  }
  if (ts.isIfStatement(node))
    return [
      {
        kind: "if",
        test: testOf(context, node.expression),
        yes: blockOf(context, node.thenStatement),
        no: blockOf(context, node.elseStatement),
        at,
      },
    ];
  if (ts.isBlock(node)) return blockOf(context, node);
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) return loopOf(context, node);
  if (ts.isForStatement(node)) return countedLoopOf(context, node);
  if (ts.isWhileStatement(node))
    return [
      {
        kind: "while",
        test: testOf(context, node.expression),
        body: blockOf(context, node.statement),
        otherwise: [],
        at,
      },
    ];
  if (ts.isSwitchStatement(node)) return switchOf(context, node);
  if (ts.isTryStatement(node)) return tryOf(context, node);
  if (ts.isReturnStatement(node))
    return [{ kind: "return", value: node.expression && of(node.expression), at }];
  if (ts.isThrowStatement(node)) return [{ kind: "raise", value: of(node.expression), at }];
  if (ts.isBreakOrContinueStatement(node) && !node.label)
    return [{ kind: ts.isBreakStatement(node) ? "break" : "continue", at }];
  if (ts.isImportDeclaration(node)) return importOf(context, node);
  if (ts.isExportAssignment(node)) return [assign("default", of(node.expression))];
  if (ts.isClassDeclaration(node) || ts.isEnumDeclaration(node))
    return [assign(node.name?.text ?? "default", context.callOperation(node, OPERATIONS.unknownCode))];
  const isInert =
    ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isEmptyStatement(node);
  const exportsOwnNames = ts.isExportDeclaration(node) && !node.moduleSpecifier;
  return isInert || exportsOwnNames
    ? []
    : [expressionStatement(context.callOperation(node, OPERATIONS.stop))];
}
