// Evaluates the arguments of a call expression, some of which may be unpacked, conditional or unknown.
import type { ExpressionNode, Expression, Keyword } from "../../syntax/ast.js";
import { Str } from "../../values/str.js";
import { Dict, Maybe, Scope, UnknownValue, valueOf, type Item, type Value } from "../../values/values.js";
import { Call, NO_KEYWORDS } from "../call.js";
import { Func } from "../code-values.js";
import { evaluateItems, evaluate } from "../expressions.js";
import type { Machine } from "../machine.js";
import { constantArguments } from "./constant-arguments.js";
import { passToUnknownCode, invoke } from "./invoke.js";

/** Evaluates a call that has no `*` or `**` argument. Most calls are of this kind, so they have a faster path. */
export function plainCall(m: Machine, node: ExpressionNode<"call">, scope: Scope): Value {
  const callee = evaluate(m, node.callee, scope);
  m.countSteps(node.args.length);
  const constants = node.keywords.length > 0 && m.cachesArguments && constantArguments(node);
  if (constants) return invoke(new Call(m, node.at, constants.args, constants.keywords), callee);
  const args: Value[] = [];
  for (let index = 0; index < node.args.length; index++)
    args.push(evaluate(m, node.args[index] as Expression, scope));
  if (node.keywords.length === 0) return invoke(new Call(m, node.at, args), callee);
  const keywords = new Map<string, Value>();
  for (let index = 0; index < node.keywords.length; index++) {
    const keyword = node.keywords[index] as Keyword;
    keywords.set(keyword.name, evaluate(m, keyword.value, scope));
  }
  return invoke(new Call(m, node.at, args, keywords), callee);
}

/** Evaluates a call that may unpack arguments with `*` or `**`. */
export function unpackingCall(m: Machine, node: ExpressionNode<"call">, scope: Scope): Value {
  const callee = evaluate(m, node.callee, scope);
  const site = new Call(m, node.at);
  const items = evaluateItems(site, node.args, scope);
  const keywords = node.keywords.length > 0 ? new Map<string, Value>() : undefined;
  let unknownKeywords;
  for (const keyword of node.keywords) {
    const value = evaluate(m, keyword.value, scope);
    if (keyword.name !== "**") keywords?.set(keyword.name, value);
    else if (!(value instanceof Dict)) unknownKeywords = site.cause(value);
    else {
      for (const { key, maybe, value: given } of value.data.values()) {
        if (key instanceof Str && !key.cause && !maybe) keywords?.set(key.text, given);
        else unknownKeywords = maybe ?? site.cause(key);
      }
    }
  }
  if (!unknownKeywords) return callWith(site, callee, items, keywords ?? NO_KEYWORDS);
  passToUnknownCode(site.with([...items.map(valueOf), callee], keywords), unknownKeywords);
  return new UnknownValue(unknownKeywords);
}

/** Calls the function both with and without each conditional argument, and joins the results. */
function callWith(site: Call, callee: Value, items: Item[], keywords: ReadonlyMap<string, Value>): Value {
  const index = items.findIndex((item) => item instanceof Maybe);
  const item = items[index];
  if (!(item instanceof Maybe)) return invoke(site.with(items as Value[], keywords), callee);
  const filled =
    item.value instanceof UnknownValue && callee instanceof Func
      ? unknownArguments(callee, items.length - 1, item.value, keywords)
      : undefined;
  if (filled) return callWith(site, callee, items.toSpliced(index, 1, ...filled), keywords);
  return site.m.choose(
    item.guard,
    () => callWith(site, callee, items.with(index, item.value), keywords),
    () => callWith(site, callee, items.toSpliced(index, 1), keywords),
  );
}

/** Returns an unknown argument for each parameter that is left, for a call that unpacks an unknown sequence. */
function unknownArguments(
  { syntax }: Func,
  given: number,
  value: UnknownValue,
  keywords: ReadonlyMap<string, Value>,
): Value[] | undefined {
  const wanted =
    syntax.parameters.filter(({ kind, name }) => kind === "plain" && !keywords.has(name)).length - given;
  return wanted > 0 ? Array.from({ length: wanted }, () => new UnknownValue(value.cause)) : undefined;
}
