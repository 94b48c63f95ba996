// Calls functions and classes.
import type { Unknown } from "../../../model/source.js";
import type { Parameter } from "../../syntax/ast.js";
import { newException } from "../../values/exceptions.js";
import { newGuard } from "../../values/heap.js";
import { pathOf, typeName } from "../../values/inspect.js";
import { Str } from "../../values/str.js";
import {
  Class,
  Dict,
  Instance,
  instanceOf,
  list,
  Scope,
  Seq,
  tuple,
  UnknownValue,
  valueOf,
  type Value,
} from "../../values/values.js";
import { Unmodelled, type Call } from "../call.js";
import { candidatesOf, unknownResult, useCandidates } from "../candidates.js";
import { Builtin, Func, Native } from "../code-values.js";
import { rethrow, type Outcome } from "../machine.js";
import { dictOf } from "../operations/dicts.js";
import { makeContentsUnknown } from "../operations/subscripts.js";
import { Raised } from "../raised.js";
import { runBlock } from "../statements/run.js";
import { callWithCache } from "./pure-calls.js";

export function invoke(call: Call, callee: Value): Value {
  call.m.countSteps(1);
  if (callee instanceof Builtin) return callBuiltin(call, callee);
  if (callee instanceof Func)
    return callee.syntax.yields ? callGenerator(call, callee) : callWithCache(call, callee, runFunction);
  if (callee instanceof Class) return construct(call, callee);
  if (callee instanceof UnknownValue) {
    if (callee.options) return call.m.mapOptions(callee, (option) => invoke(call, option));
    if (callee.isCode) passToUnknownCode(call, callee.cause);
    return useCandidates(call.m, callee, (candidate) => invoke(call, candidate));
  }
  if (callee === null || callee instanceof Str)
    throw call.error("TypeError", `'${typeName(callee)}' object is not callable`);
  const method = instanceOf(callee)?.type.find("__call__");
  return method === undefined
    ? call.unknown()
    : invoke(call.with([callee, ...call.args], call.keywords), method);
}

function hasOptions(value: Value): boolean {
  return value instanceof UnknownValue && value.options !== undefined;
}

function callBuiltin(call: Call, callee: Builtin): Value {
  const { args, keywords } = call;
  let mayVary = false;
  for (let index = 0; index < args.length; index++) mayVary ||= args[index] instanceof UnknownValue;
  if (keywords.size > 0) for (const value of keywords.values()) mayVary ||= value instanceof UnknownValue;
  const result = mayVary ? callWithEachOption(call, callee) : undefined;
  if (result !== undefined) return result;
  try {
    return callee.run(call);
  } catch (error) {
    if (error instanceof Unmodelled) return unknownResult(call.m, error.cause, args);
    throw error;
  }
}

/** Calls a model once for each value that an argument may have. Returns undefined when no argument has options. */
function callWithEachOption(call: Call, callee: Builtin): Value | undefined {
  const { m, args, keywords } = call;
  const index = args.findIndex(hasOptions);
  if (index >= 0)
    return m.mapOptions(args[index] ?? null, (it) =>
      callBuiltin(call.with(args.with(index, it), keywords), callee),
    );
  for (const [name, value] of keywords) {
    if (hasOptions(value))
      return m.mapOptions(value, (it) =>
        callBuiltin(call.with(args, new Map(keywords).set(name, it)), callee),
      );
  }
  return undefined;
}

/**
 * Accounts for a call of code that is not modelled. Such code may change the collections and files that it is given,
 * and may call the functions that it is given.
 */
export function passToUnknownCode(call: Call, cause: Unknown): void {
  const words: Str[] = [];
  const functions = new Set<Func>();
  const visit = (value: Value, depth: number): void => {
    call.m.countSteps(1);
    const word =
      value instanceof Str ? value : value instanceof Native ? value.behaviour.path : pathOf(value);
    if (word) words.push(word);
    else if (value instanceof Func) functions.add(value);
    if (depth > 2) return;
    if (value instanceof UnknownValue)
      for (const it of value.options ? [value.options.yes, value.options.no] : candidatesOf(call.m, value))
        visit(it, depth);
    if (value instanceof Seq) for (const item of value.data) visit(valueOf(item), depth + 1);
    if (value instanceof Dict) for (const slot of value.data.values()) visit(slot.value, depth + 1);
    if (value instanceof Instance && value.type.name !== "module")
      for (const it of value.names.data.values()) visit(it, depth + 1);
    if (depth === 0) makeContentsUnknown(call, value, cause);
  };
  for (const value of [...call.args, ...call.keywords.values()]) visit(value, 0);
  call.m.system.markUnknown(call, words, cause);
  for (const callee of functions) {
    const args = callee.syntax.parameters
      .filter(({ kind }) => kind === "plain")
      .map(() => new UnknownValue(cause));
    call.m.when(newGuard(cause), () => invoke(call.with(args), callee));
  }
}

function bindArguments(call: Call, { syntax, scope: parent, defaults }: Func): Scope {
  const scope = new Scope(parent, "function");
  const { args } = call;
  const keywords = call.keywords.size > 0 ? new Map(call.keywords) : undefined;
  const wrong = (what: string) => call.error("TypeError", `${syntax.name}() ${what}`);
  let used = 0;
  for (let index = 0; index < syntax.parameters.length; index++) {
    const { name, kind } = syntax.parameters[index] as Parameter;
    let value: Value | undefined;
    if (kind === "*") {
      value = tuple(args.slice(used));
      used = args.length;
    } else if (kind === "**") {
      value = dictOf(call, keywords ?? []);
      keywords?.clear();
    } else if (kind === "plain" && used < args.length) value = args[used++];
    else {
      value = keywords?.has(name) ? keywords.get(name) : defaults[index];
      keywords?.delete(name);
    }
    if (value === undefined) throw wrong(`is missing the argument '${name}'`);
    scope.data.set(name, value);
  }
  if (used < args.length) throw wrong(`takes ${used} positional arguments but ${args.length} were given`);
  if (keywords?.size) throw wrong(`got an unexpected or repeated argument '${[...keywords.keys()][0]}'`);
  return scope;
}

const returns = (outcome: Outcome) => !(outcome instanceof Raised);

function runFunction(call: Call, callee: Func, onYield?: (value: Value) => void): Value {
  const { m } = call;
  const scope = bindArguments(call, callee);
  const mark = m.suspended.length;
  const { at } = m;
  m.enter({ at: call.at, self: call.args[0], owner: callee.owner, onYield });
  let outcome = m.attempt(() => runBlock(m, callee.syntax.body, scope));
  m.frames.pop();
  m.at = at;
  outcome = m.joinSuspended(mark, outcome, returns);
  rethrow(outcome);
  return outcome?.kind === "return" ? outcome.value : null;
}

/**
 * Runs a generator to its end at once. A `@contextmanager` generator waits until its `with` statement is entered, and
 * runs the statement's body where it yields.
 */
function callGenerator(call: Call, callee: Func): Value {
  const { m } = call;
  if (callee.role !== "contextmanager") {
    const yielded = list([]);
    runFunction(call, callee, (value) => m.edit(yielded).push(value));
    return new Seq("iterator", yielded.copy());
  }
  const enter = (body: (value: Value) => Outcome) => {
    let outcome: Outcome;
    // Paths that leave the body early belong to the caller, not to the generator's own loops and returns.
    const leaving: typeof m.suspended = [];
    runFunction(call, callee, (value) => {
      const [frame, mark] = [m.frames.splice(-1), m.suspended.length];
      outcome = m.attempt(() => body(value));
      m.frames.push(...frame);
      leaving.push(...m.suspended.splice(mark));
      const thrown = outcome instanceof Raised ? outcome : undefined;
      if (thrown) outcome = undefined;
      rethrow(thrown);
    });
    m.suspended.push(...leaving);
    return outcome;
  };
  return new Native("context manager", {}, { enter });
}

function construct(call: Call, type: Class): Value {
  const make = type.find("__new__");
  if (make instanceof Builtin) return invoke(call.with([type, ...call.args], call.keywords), make);
  if (type.members) return call.unknown();
  const self = type.extends("BaseException") ? newException(type, call.args) : new Instance(type);
  const init = type.find("__init__");
  if (init !== undefined) invoke(call.with([self, ...call.args], call.keywords), init);
  else if (type.incomplete) passToUnknownCode(call, type.incomplete);
  return self;
}
