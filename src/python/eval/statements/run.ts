// Runs blocks and simple statements, and defines classes.
import type { StatementNode, Block, Expression, Statement } from "../../syntax/ast.js";
import { exceptionClass, newException } from "../../values/exceptions.js";
import { Class, Dict, Instance, Scope, Seq, UnknownValue, type Value } from "../../values/values.js";
import { callMethod } from "../attributes.js";
import { Call } from "../call.js";
import { invoke } from "../calls/invoke.js";
import { useCandidates } from "../candidates.js";
import { Builtin, Func } from "../code-values.js";
import { apply, define, evaluate, test } from "../expressions.js";
import { rethrow, type Machine, type Outcome } from "../machine.js";
import { itemsOf } from "../operations/items.js";
import { binary } from "../operations/operators.js";
import { failure, raised, type Raised } from "../raised.js";
import { assign, changeOrMakeUnknown, setVariable } from "./assign.js";
import { runFor, runIf, runTry, runWhile, runWith } from "./control.js";
import { runFrom, runImport } from "./imports.js";
import { runMatch } from "./match.js";

export function runBlock(m: Machine, block: Block, scope: Scope): Outcome {
  for (let index = 0; index < block.length; index++) {
    const statement = block[index] as Statement;
    m.at = statement.at;
    m.countSteps(1);
    const outcome = run(m, statement, scope);
    if (outcome) return outcome;
  }
  return undefined;
}

function run(m: Machine, node: Statement, scope: Scope): Outcome {
  switch (node.kind) {
    case "expression":
      evaluate(m, node.value, scope);
      break;
    case "assign": {
      if (!node.value) break;
      const value = evaluate(m, node.value, scope);
      node.targets.forEach((target) => assign(m, target, value, scope));
      break;
    }
    case "update":
      assign(m, node.target, updated(m, node, scope), scope);
      break;
    case "if":
      return runIf(m, node, scope);
    case "for":
      return runFor(m, node, scope);
    case "while":
      return runWhile(m, node, scope);
    case "try":
      return runTry(m, node, scope);
    case "with":
      return runWith(m, node, scope);
    case "match":
      return runMatch(m, node, scope);
    case "def":
      setVariable(
        m,
        scope,
        node.syntax.name,
        decorated(m, define(m, node.syntax, scope), node.decorators, scope),
      );
      break;
    case "class":
      setVariable(m, scope, node.name, decorated(m, defineClass(m, node, scope), node.decorators, scope));
      break;
    case "return":
      return { kind: "return", value: node.value ? evaluate(m, node.value, scope) : null };
    case "raise":
      return raise(m, node, scope);
    case "assert":
      return runAssert(m, node, scope);
    case "import":
      runImport(m, node, scope);
      break;
    case "from":
      runFrom(m, node, scope);
      break;
    case "global":
    case "nonlocal":
      for (const name of node.names) {
        let home = scope;
        while (home.parent && (home === scope || node.kind === "global" || !home.data.has(name)))
          home = home.parent;
        (scope.outer ??= new Map()).set(name, home);
      }
      break;
    case "del":
      for (const target of node.targets) assign(m, target, undefined, scope);
      break;
    case "break":
    case "continue":
      return { kind: node.kind };
    case "pass":
  }
  return undefined;
}

/** Returns the result of an augmented assignment such as `+=`. Lists, sets and dicts are changed in place. */
function updated(m: Machine, { target, operator, value, at }: StatementNode<"update">, scope: Scope): Value {
  const call = new Call(m, at);
  const update = (a: Value, b: Value): Value => {
    if (a instanceof UnknownValue && a.candidates.length > 0)
      return useCandidates(m, a, (candidate) => update(candidate, b));
    if (a instanceof Seq && a.type === "list" && operator === "+") {
      for (const item of itemsOf(call, b)) m.edit(a).push(item);
      return a;
    }
    const own = operator === "+" ? callMethod(call, a, "__iadd__", b) : undefined;
    if (own !== undefined) return own;
    if (!(a instanceof Dict)) return binary(call, operator, a, b);
    changeOrMakeUnknown(call, a, () => {
      const result = binary(call, operator, a, b);
      if (!(result instanceof Dict)) throw call.unmodelled(result);
      m.edit(a).clear();
      for (const [hash, slot] of result.data) a.data.set(hash, slot);
    });
    return a;
  };
  return apply(m, evaluate(m, target, scope), evaluate(m, value, scope), update);
}

function decorated(m: Machine, value: Value, decorators: readonly Expression[], scope: Scope): Value {
  return decorators.reduceRight(
    (inner, node) => invoke(new Call(m, node.at, [inner]), evaluate(m, node, scope)),
    value,
  );
}

/** Matches an annotation that does not declare a field of a dataclass or named tuple. */
const NOT_A_FIELD = /^\w+\s*:\s*["']?(\w+\.)?(ClassVar|KW_ONLY)\b/;

function defineClass(m: Machine, node: StatementNode<"class">, outer: Scope): Class {
  const call = new Call(m, node.at);
  const scope = new Scope(outer, "class");
  const given = node.bases.map((base) => evaluate(m, base, outer));
  rethrow(runBlock(m, node.body, scope));
  const isEnum = given.some((base) => base instanceof Class && base.extends("Enum"));
  const bases = given.flatMap((base) => {
    if (base instanceof Class) return base;
    if (base instanceof Builtin && (base.name === "object" || (isEnum && /^(str|int)$/.test(base.name))))
      return new Class(base.name);
    const collection = base instanceof Builtin ? m.library.collectionClass(base) : undefined;
    if (collection) return collection;
    scope.incomplete ??= call.cause(base);
    return [];
  });
  const type = new Class(node.name, bases, scope);
  for (const member of scope.data.values()) if (member instanceof Func) member.owner ??= type;
  const targets = node.body.flatMap((it) =>
    it.kind === "assign" && it.annotated && !NOT_A_FIELD.test(it.at.file.text.slice(it.at.start, it.at.end))
      ? it.targets
      : [],
  );
  type.annotated = targets.flatMap((target) => (target.kind === "name" ? target.name : []));
  type.fields = bases.find((base) => base.fields)?.fields;
  const onSubclass = new Class(node.name, bases).find("__init_subclass__");
  if (onSubclass !== undefined) invoke(call.with([type]), onSubclass);
  return type;
}

function raise(m: Machine, { value, at }: StatementNode<"raise">, scope: Scope): Raised {
  if (!value) return m.handling.at(-1) ?? failure(m, "RuntimeError", "no exception is being handled", at);
  const given = evaluate(m, value, scope);
  const exception = given instanceof Class ? invoke(new Call(m, at), given) : given;
  const result = raised(
    m,
    exception instanceof Instance ? exception : newException(exceptionClass("Exception"), []),
    at,
  );
  result.isExplicit = true;
  result.missing = m.handling.at(-1)?.missing;
  return result;
}

function runAssert(m: Machine, node: StatementNode<"assert">, scope: Scope): Outcome {
  const from = m.steps;
  const truth = test(m, node.test, scope);
  if (truth === true || m.ignoredChecks.has(node.at)) return undefined;
  const result = failure(m, "AssertionError", "", node.at);
  result.isExplicit = true;
  result.check = { at: node.at, from, to: m.steps };
  return m.branch(
    truth,
    () => undefined,
    () => result,
  );
}
