// Evaluates the statements of a manifest without running it. Both branches of an unknown condition are
// evaluated.
import type { SourceFile } from "../../model/source.js";
import { MAX_MANIFEST_STEPS, MAX_PROJECT_NESTING } from "../limits.js";
import { errorAt } from "../parsing.js";
import { casesOf, changedNames, declarationAt, patternNames } from "./declarations.js";
import type { Declaration } from "./declarations.js";
import { evaluateExpression, evaluateRun } from "./expressions.js";
import type { Cursor, Evaluator } from "./expressions.js";
import { indexOfText } from "./tokens.js";
import type { Token } from "./tokens.js";
import { bind, branchScope, childScope, declare, elementsOf, memberOf } from "./values.js";
import type { Callable, Frame, LabelledValue, Scope, Value } from "./values.js";

/** Evaluates a stored property's expression once, and returns its value and the index at which it ends. */
type Initializer = () => { value: Value; end: number };

/** Returns the number of `#if` directives that are open after a token. */
function directivesAfter(token: Token | undefined, open: number): number {
  return token?.text === "#if" ? open + 1 : token?.text === "#endif" ? Math.max(0, open - 1) : open;
}

class ManifestEvaluator implements Evaluator {
  private steps = 0;
  private depth = 0;

  constructor(
    private readonly file: SourceFile,
    private readonly changed: ReadonlySet<string>,
    readonly onCall: Evaluator["onCall"],
  ) {}

  step(at: Token | undefined, evaluate: () => Value): Value {
    const isTooDeep = ++this.depth > MAX_PROJECT_NESTING;
    if (++this.steps > MAX_MANIFEST_STEPS || isTooDeep) {
      const limit = isTooDeep ? `${MAX_PROJECT_NESTING} levels of nesting` : `${MAX_MANIFEST_STEPS} steps`;
      throw errorAt(this.file, at?.start ?? 0, `evaluating the manifest is past the limit of ${limit}`);
    }
    const value = evaluate();
    this.depth--;
    return value;
  }

  call(callee: Value, args: readonly LabelledValue[], caller: Scope): Value {
    if (typeof callee !== "object") return undefined;
    if (callee.kind === "type") return this.instantiate(callee.body, args, callee.scope);
    if (callee.kind !== "function" || caller.frame.callees.includes(callee.body)) return undefined;
    const { conditions } = caller;
    const frame: Frame = { conditions, callees: [...caller.frame.callees, callee.body] };
    const scope = childScope(callee.scope, { conditions, frame });
    this.bindArguments(callee, args, scope);
    const expressionValue = this.block(callee.body, childScope(scope));
    return frame.result ? frame.result.value : expressionValue;
  }

  private bindArguments({ parameters, body }: Callable, args: readonly LabelledValue[], scope: Scope): void {
    const [first] = args;
    // A closure may take the fields of one tuple as its parameters.
    if (args.length === 1 && parameters.every(({ defaultValue }) => !defaultValue)) {
      const source = this.file.text.slice(body[0]?.start ?? 0, body.at(-1)?.end ?? 0);
      const shorthand = source.includes("$1") ? ["$0", "$1"] : ["$0"];
      const names = parameters.length > 0 ? parameters.map(({ name }) => name) : shorthand;
      return bind(scope, names, first?.value);
    }
    const remaining = [...args];
    for (const { label, name, defaultValue = [] } of parameters) {
      const given = remaining[0]?.label === label ? remaining.shift() : undefined;
      bind(scope, [name], given ? given.value : evaluateRun(this, defaultValue, scope));
    }
  }

  /**
   * Creates an instance of a type. Only the memberwise initializer that Swift generates for a struct is
   * modelled.
   */
  private instantiate(body: readonly Token[], args: readonly LabelledValue[], outer: Scope): Value {
    if (body.some(({ text }) => text === "init")) return undefined;
    const scope = childScope(outer);
    const instance = { kind: "instance", body, scope } as const;
    this.declareAll(body, scope);
    for (const { label = "", value } of args)
      bind(scope, [label], this.changed.has(label) ? undefined : value);
    bind(scope, ["self"], instance);
    return instance;
  }

  private initializer(tokens: readonly Token[], index: number, scope: Scope): Initializer {
    let result: ReturnType<Initializer> | undefined;
    return () => {
      if (result) return result;
      // A constant that depends on itself is unknown.
      result = { value: undefined, end: index };
      const cursor = { tokens, index };
      return (result = { value: evaluateExpression(this, cursor, scope), end: cursor.index });
    };
  }

  private valueOf(declaration: Declaration, initialize: Initializer, scope: Scope): () => Value {
    switch (declaration.kind) {
      case "stored":
        return () =>
          declaration.isVariable && this.changed.has(declaration.name) ? undefined : initialize().value;
      case "function":
        return () => ({ ...declaration, scope });
      case "computed":
        return () =>
          this.call({ kind: "function", parameters: [], body: declaration.body, scope }, [], scope);
      case "type": {
        const type = { kind: "type", body: declaration.body, scope: childScope(scope) } as const;
        this.declareAll(type.body, type.scope);
        bind(type.scope, ["Self"], type);
        for (const { name, rawValue } of casesOf(type.body)) {
          const value = { kind: "case", rawValue: evaluateRun(this, rawValue, scope) } as const;
          bind(type.scope, [name], value);
          declare(scope, `.${name}`, () => value);
        }
        return () => type;
      }
      default:
        return () => undefined;
    }
  }

  /**
   * Declares the names of a block, and returns the initializer of each declaration by the index of its
   * keyword.
   */
  private declareAll(tokens: readonly Token[], scope: Scope): Map<number, Initializer> {
    const initializers = new Map<number, Initializer>();
    for (let index = 0, directives = 0; index < tokens.length; index++) {
      directives = directivesAfter(tokens[index], directives);
      this.step(tokens[index], () => undefined);
      const declaration = declarationAt(tokens, index);
      if (!declaration) continue;
      const conditions = scope.conditions + directives;
      const initialize = this.initializer(tokens, declaration.end, { ...scope, conditions });
      initializers.set(index, initialize);
      if (declaration.kind === "extension") {
        const members = childScope(scope);
        this.declareAll(declaration.body, members);
        for (const [name, value] of members.names) declare(scope, `.${name}`, value);
      } else if (declaration.name === "(") {
        patternNames(tokens.slice(index + 1, index + 2)).forEach((name, field) => {
          declare(scope, name, () =>
            this.changed.has(name) ? undefined : memberOf(initialize().value, String(field)),
          );
        });
      } else {
        declare(scope, declaration.name, this.valueOf(declaration, initialize, scope));
      }
      index = declaration.end - 1;
    }
    return initializers;
  }

  /**
   * Consumes the statement at the cursor. Returns the tokens between its keyword and its braces, and the
   * tokens inside the braces.
   */
  private headAndBody(cursor: Cursor): [head: readonly Token[], body: readonly Token[]] {
    const { tokens, index } = cursor;
    const bodyIndex = indexOfText(tokens, "{", index);
    cursor.index = bodyIndex + 1;
    return [tokens.slice(index + 1, bodyIndex), tokens[bodyIndex]?.tokens ?? []];
  }

  private ifStatement(cursor: Cursor, outer: Scope): void {
    for (let scope = outer; ; cursor.index++) {
      const isFinalElse = cursor.tokens[cursor.index]?.text === "{";
      const [head, body] = this.headAndBody(cursor);
      const condition = isFinalElse || evaluateRun(this, head, scope);
      this.block(body, branchScope(scope, condition, true));
      if (cursor.tokens[cursor.index]?.text !== "else") return;
      scope = branchScope(scope, condition, false);
    }
  }

  private forStatement(cursor: Cursor, outer: Scope): void {
    const [head, body] = this.headAndBody(cursor);
    const [inIndex, whereIndex] = [indexOfText(head, "in", 0), indexOfText(head, "where", 0)];
    const elements = elementsOf(evaluateRun(this, head.slice(inIndex + 1, whereIndex), outer));
    for (const element of elements ?? [undefined]) {
      const scope = childScope(outer);
      bind(scope, patternNames(head.slice(0, inIndex)), element);
      const condition = whereIndex === head.length || evaluateRun(this, head.slice(whereIndex + 1), scope);
      this.block(body, branchScope(scope, elements && condition, true));
    }
  }

  private returnStatement(cursor: Cursor, scope: Scope): void {
    const { frame, conditions } = scope;
    cursor.index++;
    const value = evaluateExpression(this, cursor, scope);
    if (conditions === Infinity) return;
    const isCertain = conditions === frame.conditions;
    frame.result = { value: isCertain && !frame.result ? value : undefined, isCertain };
  }

  /** Evaluates a block, and returns its value when the block is a single expression. */
  block(tokens: readonly Token[], own: Scope): Value {
    return this.step(tokens[0], () => {
      const initializers = this.declareAll(tokens, own);
      const cursor = { tokens, index: 0 };
      let directives = 0;
      for (let token = tokens[0]; token; token = tokens[cursor.index]) {
        const { index } = cursor;
        directives = directivesAfter(token, directives);
        const conditions = own.frame.result?.isCertain ? Infinity : own.conditions + directives;
        const scope = { ...own, conditions };
        const declaration = declarationAt(tokens, index);
        if (declaration) {
          const initialize = declaration.kind === "stored" ? initializers.get(index) : undefined;
          cursor.index = initialize?.().end ?? declaration.end;
        } else if (token.text === "if") this.ifStatement(cursor, scope);
        else if (token.text === "for") this.forStatement(cursor, scope);
        else if (token.text === "return") this.returnStatement(cursor, scope);
        else if (/^(guard|switch|while|repeat|do|catch)$/.test(token.text)) {
          this.block(this.headAndBody(cursor)[1], branchScope(scope, undefined, true));
        } else {
          const value = evaluateExpression(this, cursor, scope);
          if (index === 0 && cursor.index >= tokens.length) return value;
        }
      }
      return undefined;
    });
  }
}

/** Evaluates a whole manifest, and passes each call by name to `onCall` with its arguments. */
export function evaluateManifest(
  file: SourceFile,
  tokens: readonly Token[],
  onCall: Evaluator["onCall"],
): void {
  const scope: Scope = { names: new Map(), conditions: 0, frame: { conditions: 0, callees: [] } };
  new ManifestEvaluator(file, changedNames(tokens), onCall).block(tokens, scope);
}
