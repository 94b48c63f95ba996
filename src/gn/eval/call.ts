// This file evaluates calls of templates, of the functions that declare targets, and of the other built-in
// functions.
import { SourceError } from "../../model/errors.js";
import { count, nearest } from "../../model/text.js";
import { reachedThrough } from "../errors.js";
import { MAX_CALL_DEPTH, pastLimit, RECORD_WORK, STEP_WORK } from "../limits.js";
import type { Block, Call } from "../syntax/ast.js";
import { expectText } from "../values/expect.js";
import { unknownValue } from "../values/text.js";
import { HOLE, patternOf } from "../values/value.js";
import type { Cause, Text, Value } from "../values/value.js";
import { evaluateAll } from "./evaluate.js";
import type { Invoker } from "./evaluate.js";
import { execute, fork } from "./execute.js";
import type { FileRun } from "./file-run.js";
import { blockOf } from "./functions/built-in.js";
import type { BuiltIn, SpecialForm } from "./functions/built-in.js";
import { FILE_FUNCTIONS } from "./functions/files.js";
import { PATH_FUNCTIONS } from "./functions/paths.js";
import { SCOPE_FUNCTIONS, SPECIAL_FORMS } from "./functions/scopes.js";
import { STRING_FUNCTIONS } from "./functions/strings.js";
import { TOOLCHAIN_FUNCTIONS } from "./functions/toolchains.js";
import { notDefined } from "./names.js";
import { isPrivate, Scope } from "./scope.js";
import type { Template } from "./scope.js";
import { TARGET_TYPES } from "./target-types.js";

let functions: ReadonlyMap<string, BuiltIn | SpecialForm> | undefined;

/**
 * Returns all built-in functions. The table is built on first use, because the modules that define them
 * import this file, and may not have loaded yet.
 */
function builtIns(): ReadonlyMap<string, BuiltIn | SpecialForm> {
  const tables = [FILE_FUNCTIONS, PATH_FUNCTIONS, SCOPE_FUNCTIONS, STRING_FUNCTIONS, TOOLCHAIN_FUNCTIONS];
  return (functions ??= new Map([...tables.flatMap(Object.entries), ...SPECIAL_FORMS]));
}

function wrongArgumentCount(node: Call, minArgs: number, maxArgs: number): SourceError {
  const wanted = minArgs === maxArgs ? count(maxArgs, "argument") : `${minArgs} to ${maxArgs} arguments`;
  return new SourceError(`${node.name}() takes ${wanted}, not ${node.args.length}`, node.head);
}

export function call(node: Call, scope: Scope, run: FileRun): Value | undefined {
  const builtIn = (functions ?? builtIns()).get(node.name);
  if (typeof builtIn === "function") return builtIn(node, scope, run);
  const args = evaluateAll(node.args, scope, run);
  if (!builtIn || (node.block && scope.template(node.name))) return callWithName(node, args, scope, run);
  if (args.length < builtIn.minArgs || args.length > builtIn.maxArgs)
    throw wrongArgumentCount(node, builtIn.minArgs, builtIn.maxArgs);
  if (node.block && !builtIn.block) throw new SourceError(`${node.name}() takes no block`, node.head);
  return builtIn.call({ node, scope, run }, ...args);
}

/** Evaluates a call of a template, or of a function that declares a target. */
function callWithName(node: Call, args: readonly Value[], scope: Scope, run: FileRun): Value | undefined {
  if (!node.block && !scope.template(node.name) && !TARGET_TYPES.has(node.name) && node.name !== "target") {
    if (!run.toolchain.build.settings.loose) throw unknownFunction(node.name, node, scope);
    return unknownValue({ reason: `the function ${node.name} is not known`, at: node.head }, node);
  }
  const wanted = node.name === "target" && !scope.template("target") ? 2 : 1;
  const first = args[0];
  const second = args[1];
  if (!first || args.length !== wanted) throw wrongArgumentCount(node, wanted, wanted);
  const text = expectText(first, node.head);
  if (second) instantiateIndirectly(text, expectText(second, node.head), node, scope, run);
  else instantiate(node.name, text, node, scope, run);
  return undefined;
}

/** Evaluates `target(type, name)`, whose type may be unknown or one of several strings. */
function instantiateIndirectly(type: Text, name: Text, node: Call, scope: Scope, run: FileRun): void {
  if (type.kind === "string") instantiate(type.value, name, node, scope, run);
  else if (!type.options) declare("target", name, node, scope, run, type.cause);
  else {
    const branches = type.options.map((option) => () => instantiate(option.value, name, node, scope, run));
    branches.reduce((others, branch) => () => fork(type.cause, scope, run, others, branch))();
  }
}

function unknownFunction(name: string, node: Call, scope: Scope): SourceError {
  const near = nearest(name, [...TARGET_TYPES.keys(), ...builtIns().keys(), ...scope.names()]);
  return notDefined(`the function or template ${name}`, near, node.head);
}

function instantiate(type: string, name: Text, node: Call, scope: Scope, run: FileRun): void {
  const template = scope.template(type);
  if (template) return (template.alternative ? invokeEither : invoke)(template, type, name, node, scope, run);
  if (TARGET_TYPES.has(type)) return declare(type, name, node, scope, run, undefined);
  const absent = (isPrivate(type) ? undefined : scope.absentImport()) ?? run.uncertainty;
  if (!absent) throw unknownFunction(type, node, scope);
  const reason = `the template ${type} is not defined, and ${absent.reason}`;
  declare(type, name, node, scope, run, { reason, at: node.head, remedy: absent.remedy });
}

/**
 * Runs the block of a target or of a template call in a new scope, which starts with the defaults for `type`.
 */
function runCallBlock(type: string, name: Text, block: Block, scope: Scope, run: FileRun): Scope {
  const inner = scope.child();
  scope.defaultsFor(type)?.forEach((value, variable) => {
    if (!isPrivate(variable)) inner.set(variable, value);
  });
  inner.set("target_name", name);
  execute(block, inner, run);
  run.work.add(inner.variables.size * STEP_WORK, block);
  return inner;
}

/**
 * Returns the call depth inside the template or import that `node` calls. Throws `InputError` past the limit.
 */
export function depthInside(node: Call, run: FileRun): number {
  const depth = run.depth + node.depth + 1;
  if (depth <= MAX_CALL_DEPTH) return depth;
  throw pastLimit(node, "templates or imports call one another too deeply", MAX_CALL_DEPTH);
}

/** Invokes each definition of a template that several branches define, and merges their effects. */
function invokeEither(
  template: Template,
  type: string,
  name: Text,
  node: Call,
  scope: Scope,
  run: FileRun,
): void {
  const { alternative } = template;
  if (!alternative) return invoke(template, type, name, node, scope, run);
  const { depth } = run;
  run.depth = depthInside(node, run);
  const first = () => invokeEither(alternative.template, type, name, node, scope, run);
  fork(alternative.cause, scope, run, first, () => invoke(template, type, name, node, scope, run));
  run.depth = depth;
}

function invoke(template: Template, type: string, name: Text, node: Call, scope: Scope, run: FileRun): void {
  const given = runCallBlock(type, name, blockOf(node), scope, run);
  const invoker: Invoker = {
    kind: "scope",
    members: given.members(),
    open: given.open,
    at: node,
    scope: given,
  };
  const inner = template.closure.child();
  inner.set("invoker", invoker);
  inner.set("target_name", name);
  const { calls, depth } = run;
  run.depth = depthInside(node, run);
  run.calls = [...calls, node];
  try {
    execute(template.body, inner, run);
  } catch (error) {
    throw reachedThrough(error, node.head);
  } finally {
    run.calls = calls;
    run.depth = depth;
  }
}

function declare(
  type: string,
  name: Text,
  node: Call,
  scope: Scope,
  run: FileRun,
  absentTemplate: Cause | undefined,
): void {
  if (run.role !== "build") {
    // An absent template need not declare a target, so it may be called anywhere.
    if (absentTemplate) return;
    throw new SourceError("a target can be declared only in a BUILD.gn", node.head);
  }
  run.work.add(RECORD_WORK * 2, node);
  const { variables, open } = runCallBlock(type, name, blockOf(node), scope, run);
  const inheritable = TARGET_TYPES.get(type) ?? [];
  for (let i = 0, variable; (variable = inheritable[i]); i++) {
    const inherited = variables.has(variable) ? undefined : Scope.find(variable, scope, undefined);
    if (inherited) variables.set(variable, inherited);
  }
  // Templates usually derive the names of their other targets from the name that they are given.
  if (absentTemplate)
    run.unknownNames.push({
      pattern: HOLE + patternOf(name) + HOLE,
      cause: absentTemplate,
      call: node,
      ofAbsentTemplate: true,
    });
  const calls = [...run.calls, node];
  const target = {
    type,
    absentTemplate,
    maybe: undefined,
    at: (calls[0] ?? node).head,
    calls,
    variables,
    open,
  };
  if (name.kind === "string") run.declared.addTarget(name.value, target);
  else if (!name.options)
    run.unknownNames.push({
      pattern: patternOf(name),
      cause: name.cause,
      call: node,
      ofAbsentTemplate: false,
    });
  else
    for (const option of name.options) run.declared.addTarget(option.value, { ...target, maybe: name.cause });
}
