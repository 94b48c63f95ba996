// This file implements the built-in functions that control evaluation or move variables between scopes.
import { SourceError } from "../../../model/errors.js";
import { reachedThrough } from "../../errors.js";
import { RECORD_WORK, STEP_WORK } from "../../limits.js";
import type { Call, Expression } from "../../syntax/ast.js";
import { itemUncertainty } from "../../values/compare.js";
import type { Truth } from "../../values/compare.js";
import { expectText, itemsOf, textsOf, wrongType } from "../../values/expect.js";
import { mergeValues, withMaybe } from "../../values/merge.js";
import { truthValue } from "../../values/operators.js";
import { sourcePath } from "../../values/path.js";
import { unknownValue } from "../../values/text.js";
import { HOLE, patternOf } from "../../values/value.js";
import type { Cause, Value } from "../../values/value.js";
import { depthInside } from "../call.js";
import { evaluate, memberOf } from "../evaluate.js";
import { execute, fork } from "../execute.js";
import type { FileRun } from "../file-run.js";
import { mayBeDefined } from "../names.js";
import { isPrivate, Scope } from "../scope.js";
import { blockOf, takes, takesBlock } from "./built-in.js";
import type { BuiltIns, CallSite, SpecialForm } from "./built-in.js";

function isDefined(node: Expression, scope: Scope, run: FileRun): Truth | undefined {
  if (node.kind === "identifier") {
    const value = scope.get(node.name);
    return value ? (value.maybe ?? true) : mayBeDefined(node.name, scope, run, node);
  }
  if (node.kind !== "member" && node.kind !== "subscript") return undefined;
  const base = evaluate(node.base, scope, run);
  if (base.kind === "unknown") return base.cause;
  if (base.kind !== "scope") throw wrongType("a scope", base, node.base);
  const key = node.kind === "member" ? node.name : expectText(evaluate(node.index, scope, run), node.index);
  if (typeof key !== "string" && key.kind === "unknown") return key.cause;
  const value = memberOf(base, typeof key === "string" ? key : key.value);
  return value ? (value.maybe ?? true) : (base.open ?? false);
}

function defined(node: Call, scope: Scope, run: FileRun): Value {
  const arg = node.args[0];
  const truth = arg && node.args.length === 1 ? isDefined(arg, scope, run) : undefined;
  if (truth === undefined) throw new SourceError("defined() takes one `name` or `scope.name`", node.head);
  return truthValue(truth, node);
}

function foreach(node: Call, scope: Scope, run: FileRun): undefined {
  const [loopVariable, list] = node.args;
  if (loopVariable?.kind !== "identifier" || !list || node.args.length > 2) {
    throw new SourceError("foreach() takes a name and a list", node.head);
  }
  const body = blockOf(node);
  const items = itemsOf(evaluate(list, scope, run), list);
  const before = scope.own(loopVariable.name);
  for (const item of items) {
    run.work.add(STEP_WORK, node);
    scope.set(loopVariable.name, withMaybe(item, undefined));
    const cause = itemUncertainty(item);
    if (cause) fork(cause, scope, run, () => execute(body, scope, run));
    else execute(body, scope, run);
  }
  scope.set(loopVariable.name, before);
}

export const SPECIAL_FORMS = new Map<string, SpecialForm>([
  ["defined", defined],
  ["foreach", foreach],
  // The evaluator neither reports unused variables nor prints, so these two functions ignore their arguments.
  ["not_needed", () => undefined],
  ["print_stack_trace", () => undefined],
]);

const NO_NAMES: ReadonlySet<string> = new Set();

function forwardVariables(
  { node, scope, run }: CallSite,
  from: Value,
  wanted: Value,
  unwanted?: Value,
): undefined {
  if (from.kind !== "scope" && from.kind !== "unknown") throw wrongType("a scope", from, node.head);
  const open = from.kind === "scope" ? from.open : from.cause;
  const excluded = unwanted ? new Set(textsOf(unwanted, node.head).map(patternOf)) : NO_NAMES;
  const forward = (name: string, value: Value, cause: Cause | undefined) => {
    if (excluded.has(name)) return;
    if (cause) run.work.addValue(value, node);
    scope.set(name, cause ? mergeValues(withMaybe(value, undefined), scope.get(name), cause) : value);
  };
  if (wanted.kind === "string" && wanted.value === "*") {
    scope.open ??= open;
    if (from.kind === "unknown") return;
    run.work.add(from.members.size + excluded.size, node);
    from.members.forEach((value, name) => {
      if (!isPrivate(name)) forward(name, value, value.maybe);
    });
    return;
  }
  const names = textsOf(wanted, node.head);
  run.work.add(names.length + excluded.size, node);
  for (const name of names) {
    if (name.kind === "unknown") {
      scope.open ??= name.cause;
      continue;
    }
    const value = from.kind === "scope" ? memberOf(from, name.value) : undefined;
    if (value) forward(name.value, value, name.maybe ?? value.maybe);
    else if (open) forward(name.value, unknownValue(open, node), open);
  }
}

function importFile({ node, scope, run }: CallSite, argument: Value): undefined {
  const path = expectText(argument, node.head);
  if (path.kind === "unknown") {
    scope.absent ??= { ...path.cause, variable: undefined };
    return;
  }
  try {
    const file = run.toolchain.import(sourcePath(path.value, run.dir), node.head, depthInside(node, run));
    if (!(file instanceof Scope)) scope.absent ??= file;
    else if (run.uncertainty) run.work.add(scope.copyImport(file, run.uncertainty) * STEP_WORK, node);
    else scope.addImport(file);
  } catch (error) {
    throw error instanceof SourceError && error.at === node.head ? error : reachedThrough(error, node.head);
  }
}

function assert({ node, run }: CallSite, condition: Value, message?: Value): undefined {
  if (condition.kind === "unknown") return;
  if (condition.kind !== "boolean") throw wrongType("a boolean", condition, node.head);
  if (condition.value || run.uncertainty) return;
  const detail = message ? `: ${patternOf(expectText(message, node.head)).replaceAll(HOLE, "…")}` : "";
  throw Object.assign(new SourceError(`assertion failed${detail}`, node.head), { assertion: true });
}

export const SCOPE_FUNCTIONS: BuiltIns = {
  assert: takes(1, 2, assert),
  forward_variables_from: takes(2, 3, forwardVariables),
  import: takes(1, 1, importFile),
  print: takes(0, 1000, () => undefined),

  declare_args: takesBlock(0, ({ scope, run }, block) => {
    const inner = scope.child();
    execute(block, inner, run);
    const { args, declaredArgs } = run.toolchain;
    inner.variables.forEach((fallback, name) => {
      const value = args.get(name) ?? fallback;
      scope.set(name, value);
      declaredArgs.set(name, value);
    });
  }),

  set_defaults: takesBlock(1, ({ node, scope, run }, block, type) => {
    const inner = scope.child();
    execute(block, inner, run);
    run.work.add(RECORD_WORK + scope.size(), node);
    run.work.addVariables(inner.variables, node);
    scope.setDefaults(patternOf(expectText(type, node.head)), inner.variables, run.uncertainty);
  }),

  template: takesBlock(1, ({ node, scope, run }, block, argument) => {
    const name = expectText(argument, node.head);
    // The template keeps its copy of the scope for the whole build. The copy counts double, because its maps
    // can be half empty.
    run.work.add(RECORD_WORK + 2 * scope.size() * STEP_WORK, node);
    if (name.kind === "unknown") scope.absent ??= name.cause;
    else scope.defineTemplate(name.value, { body: block, closure: scope.snapshot() }, run.uncertainty);
  }),
};
