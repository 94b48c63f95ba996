// Evaluates the arguments of a call expression, some of which may be unpacked, conditional or unknown.
import type { ExpressionNode, Expression, Keyword } from "../../syntax/ast.js";
import { Str } from "../../values/str.js";
import { Dict, Maybe, Scope, UnknownValue, valueOf, type Item, type Value } from "../../values/values.js";
import { Call, NO_KEYWORDS } from "../call.js";
import { Func } from "../code-values.js";
import { evaluateItems, evaluate } from "../expressions.js";
import { escape, invoke } from "../functions.js";
import type { Machine } from "../machine.js";
import { constantArguments } from "./constant-arguments.js";

/** Most calls unpack nothing, and need none of the care that those that do take. */
export function plainCall(m: Machine, node: ExpressionNode<"call">, scope: Scope): Value {
  const callee = evaluate(m, node.callee, scope);
  m.charge(node.args.length);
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

export function unpackingCall(m: Machine, node: ExpressionNode<"call">, scope: Scope): Value {
  const callee = evaluate(m, node.callee, scope);
  const site = new Call(m, node.at);
  const items = evaluateItems(site, node.args, scope);
  const keywords = node.keywords.length > 0 ? new Map<string, Value>() : undefined;
  let doubt;
  for (const keyword of node.keywords) {
    const value = evaluate(m, keyword.value, scope);
    if (keyword.name !== "**") keywords?.set(keyword.name, value);
    else if (!(value instanceof Dict)) doubt = site.cause(value);
    else {
      for (const { key, maybe, value: given } of value.data.values()) {
        if (key instanceof Str && !key.cause && !maybe) keywords?.set(key.text, given);
        else doubt = maybe ?? site.cause(key);
      }
    }
  }
  if (!doubt) return callWith(site, callee, items, keywords ?? NO_KEYWORDS);
  escape(site.with([...items.map(valueOf), callee], keywords), doubt);
  return new UnknownValue(doubt);
}

/** Calls with and without each argument that is conditional. */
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

/** An unknown sequence gives as many arguments as the function still takes. */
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
