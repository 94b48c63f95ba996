// What translating one file needs to know: where nodes are, and which variable a name means.
import { ts } from "ts-morph";
import type { SourceFile, Span } from "../../model/source.js";
import type { Expression, FunctionSyntax } from "../../python/syntax/ast.js";
import { str } from "../../python/values/str.js";
import type { Builtin, Value } from "../../python/values/values.js";

/** The evaluator has one scope for each function, so a variable of an inner block gets a name of its own. */
interface Level {
  readonly names: Map<string, string>;
  /** For a function: the outer variables that it assigns. */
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

  /** Translates something within a block or a function that declares `declarations`. */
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

  variable(name: string, isAssigned = false): string {
    const home = this.levels.findLastIndex(({ names }) => names.has(name));
    const variable = this.levels[home]?.names.get(name) ?? name;
    if (isAssigned)
      this.levels
        .slice(home + 1)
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

  /** A call of the runtime. */
  use(node: ts.Node, operation: Builtin, ...args: Expression[]): Expression {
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
