// Runs the `match` statement.
import type { StatementNode, Case, Pattern } from "../../syntax/ast.js";
import {
  Class,
  Dict,
  fromTruth,
  Instance,
  list,
  Maybe,
  Seq,
  UnknownValue,
  type Scope,
  type Truth,
  type Value,
} from "../../values/values.js";
import { findAttribute } from "../attributes.js";
import { Call, orUnknown } from "../call.js";
import { evaluate, test } from "../expressions.js";
import type { Machine, Outcome } from "../machine.js";
import { compare, isInstance, truthOf } from "../operations/compare.js";
import { copyOf, hashOf, lookUp } from "../operations/dicts.js";
import { itemsOf, unpack } from "../operations/items.js";
import { getItem } from "../operations/subscripts.js";
import { setVariable } from "./assign.js";
import { runBlock } from "./run.js";

type PatternNode<Kind> = Extract<Pattern, { kind: Kind }>;

export function runMatch(m: Machine, node: StatementNode<"match">, scope: Scope): Outcome {
  const call = new Call(m, node.subject.at);
  const subject = evaluate(m, node.subject, scope);
  const from = ([first, ...rest]: readonly Case[]): Outcome => {
    if (!first) return undefined;
    const { pattern, test: condition, body } = first;
    const chosen = () =>
      m.branch(
        !condition || test(m, condition, scope),
        () => runBlock(m, body, scope),
        () => from(rest),
      );
    return m.branch(matches(call, pattern, subject, scope), chosen, () => from(rest));
  };
  return from(node.cases);
}

/** Tells whether a value matches a pattern, and sets the variables that the pattern captures. */
function matches(call: Call, pattern: Pattern, subject: Value, scope: Scope): Truth {
  call.m.countSteps(1);
  const each = (value: Value) => orUnknown(() => fromTruth(matchesOne(call, pattern, value, scope)));
  return truthOf(call, call.m.mapOptions(subject, each));
}

/** Tells whether all tests pass. Each test runs only on the paths where the earlier tests have passed. */
function allOf(call: Call, [first, ...rest]: readonly (() => Truth)[]): Truth {
  if (!first) return true;
  const others = () => fromTruth(allOf(call, rest));
  return truthOf(
    call,
    call.m.choose(first(), others, () => false),
  );
}

function matchesOne(call: Call, pattern: Pattern, subject: Value, scope: Scope): Truth {
  const { m } = call;
  switch (pattern.kind) {
    case "value": {
      const value = evaluate(m, pattern.value, scope);
      const isSingleton = pattern.value.kind === "constant" && (value === null || typeof value === "boolean");
      return compare(call, isSingleton ? "is" : "==", subject, value);
    }
    case "capture":
      if (pattern.name !== undefined) setVariable(m, scope, pattern.name, subject);
      return !pattern.pattern || matches(call, pattern.pattern, subject, scope);
    case "or": {
      const [first, ...options] = pattern.options;
      if (!first) return false;
      const others = () => fromTruth(matchesOne(call, { kind: "or", options }, subject, scope));
      return truthOf(
        call,
        m.choose(matches(call, first, subject, scope), () => true, others),
      );
    }
    case "sequence":
      return matchesSequence(call, pattern, subject, scope);
    case "mapping":
      return matchesMapping(call, pattern, subject, scope);
    case "class":
      return matchesClass(call, pattern, subject, scope);
  }
}

/** Tells whether a value's type is unknown, because the value itself or a base of its class is unknown. */
function mayBeAnything(value: Value): boolean {
  return value instanceof UnknownValue || (value instanceof Instance && value.type.incomplete !== undefined);
}

/** Matches subpatterns against an unknown value, so that the variables that they capture become unknown too. */
function mayMatch(call: Call, parts: readonly Pattern[], subject: Value, scope: Scope): Truth {
  const unknown = call.unknown(subject);
  for (const part of parts) matches(call, part, unknown, scope);
  return unknown.guard;
}

function matchesSequence(
  call: Call,
  { items, star }: PatternNode<"sequence">,
  subject: Value,
  scope: Scope,
): Truth {
  if (mayBeAnything(subject)) return mayMatch(call, items, subject, scope);
  const isSequence =
    subject instanceof Seq
      ? subject.type !== "iterator"
      : subject instanceof Instance && subject.type.extends("tuple");
  if (!isSequence) return false;
  const given = itemsOf(call, subject);
  if (given.some((item) => item instanceof Maybe)) return mayMatch(call, items, subject, scope);
  if (star < 0 ? given.length !== items.length : given.length < items.length - 1) return false;
  const values = unpack(call, list(given), items.length, star);
  return allOf(
    call,
    items.map((item, index) => () => matches(call, item, values[index] ?? null, scope)),
  );
}

function matchesMapping(
  call: Call,
  { pairs, rest }: PatternNode<"mapping">,
  subject: Value,
  scope: Scope,
): Truth {
  if (mayBeAnything(subject)) {
    if (rest !== undefined) setVariable(call.m, scope, rest, call.unknown(subject));
    return mayMatch(
      call,
      pairs.map(({ pattern }) => pattern),
      subject,
      scope,
    );
  }
  if (!(subject instanceof Dict) || subject.type !== "dict") return false;
  const others = copyOf(call, subject);
  const tests = pairs.flatMap(({ key: source, pattern }) => {
    const key = evaluate(call.m, source, scope);
    others.data.delete(hashOf(key));
    return [
      () => lookUp(call, subject, key).present,
      () => matches(call, pattern, getItem(call, subject, key), scope),
    ];
  });
  if (rest !== undefined) setVariable(call.m, scope, rest, others);
  return allOf(call, tests);
}

function matchesClass(call: Call, pattern: PatternNode<"class">, subject: Value, scope: Scope): Truth {
  const type = evaluate(call.m, pattern.type, scope);
  const partOf = (keyword: string | undefined, index: number): Value | undefined => {
    if (keyword !== undefined) return findAttribute(call, subject, keyword);
    // A built-in type, as in `str(name)`, matches its one argument against the whole value.
    if (!(type instanceof Class)) return type instanceof UnknownValue ? call.unknown(type) : subject;
    const names = type.find("__match_args__");
    const name = names === undefined ? type.fields?.[index] : call.asText(getItem(call, names, index));
    return name === undefined ? call.unknown() : findAttribute(call, subject, name);
  };
  const tests = pattern.args.map(({ keyword, pattern: inner }, index) => () => {
    const part = partOf(keyword, index);
    return part !== undefined && matches(call, inner, part, scope);
  });
  return allOf(call, [() => isInstance(call, subject, type), ...tests]);
}
