// This file holds the state of translating one script: the positions of nodes, and the variable that each
// name refers to.
import { ts } from "ts-morph";
import type { SourceFile, Span } from "../../model/source.js";
import type { Builtin } from "../../python/eval/code-values.js";
import type { Expression, FunctionSyntax } from "../../python/syntax/ast.js";
import { str } from "../../python/values/str.js";
import type { Value } from "../../python/values/values.js";

/**
 * A block or function that encloses the code being translated. The evaluator has only one scope for each
 * function, so `names` maps each variable of an inner block to a unique name.
 */
interface Level {
  readonly names: Map<string, string>;
  /** The outer variables that a function assigns. This is undefined for a block. */
  readonly assignedOutside: Set<string> | undefined;
}

export class Context {
  private readonly levels: Level[] = [];

  constructor(
    readonly file: SourceFile,
    /** Translates a function. It is passed in so that `expressions.ts` need not import `statements.ts`. */
    readonly functionOf: (
      context: Context,
      node: ts.FunctionLikeDeclaration,
      title: string,
    ) => FunctionSyntax,
  ) {}

  at(node: ts.Node): Span {
    return { file: this.file, start: node.getStart(), end: node.getEnd() };
  }

  /** Calls `translate` inside a new block or function, whose variables are those of `declarations`. */
  within<T>(
    declarations: readonly ts.Node[],
    assignedOutside: Set<string> | undefined,
    translate: () => T,
  ): T {
    const suffix = assignedOutside ? "" : `#${declarations[0]?.pos}`;
    const names = declarations.flatMap(declaredBy).map((name) => [name, name + suffix] as const);
    this.levels.push({ names: new Map(names), assignedOutside });
    const result = translate();
    this.levels.pop();
    return result;
  }

  /**
   * Returns the translated name of a variable, and records an assignment to a variable of an outer function.
   */
  variable(name: string, isAssigned = false): string {
    const declaredAt = this.levels.findLastIndex(({ names }) => names.has(name));
    const variable = this.levels[declaredAt]?.names.get(name) ?? name;
    if (isAssigned)
      this.levels
        .slice(declaredAt + 1)
        .findLast((level) => level.assignedOutside)
        ?.assignedOutside?.add(variable);
    return variable;
  }

  constant(node: ts.Node, value: Value): Expression {
    return { kind: "constant", value, at: this.at(node) };
  }

  text(node: ts.Node, text: string): Expression {
    return this.constant(node, str(text, this.at(node)));
  }

  /** Returns an expression that calls one of the run-time `OPERATIONS`. */
  callOperation(node: ts.Node, operation: Builtin, ...args: Expression[]): Expression {
    return { kind: "call", callee: this.constant(node, operation), args, keywords: [], at: this.at(node) };
  }
}

function declaredBy(node: ts.Node): string[] {
  if (ts.isIdentifier(node)) return [node.text];
  if (ts.isVariableStatement(node)) return declaredBy(node.declarationList);
  if (ts.isVariableDeclarationList(node)) return node.declarations.flatMap(declaredBy);
  if (ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node))
    return [...node.elements].flatMap(declaredBy);
  const declares =
    ts.isVariableDeclaration(node) ||
    ts.isParameter(node) ||
    ts.isBindingElement(node) ||
    ts.isFunctionDeclaration(node);
  return declares && node.name ? declaredBy(node.name) : [];
}
