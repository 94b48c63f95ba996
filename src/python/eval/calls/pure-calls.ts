// Caches the results of functions that depend on their arguments alone. A script that is evaluated for many builds
// calls its small helpers with the same literals each time.
import type { Expression, FunctionSyntax } from "../../syntax/ast.js";
import { Str } from "../../values/str.js";
import type { Scope, Value } from "../../values/values.js";
import type { Call } from "../call.js";
import type { Func } from "../code-values.js";
import type { Library } from "../library.js";

const PURE_BUILTINS = /^(?:bool|enumerate|float|int|isinstance|len|max|min|next|str)$/;
/** The kinds of statement and expression that can reach outside a function only through the names that they use. */
const PURE_KINDS = new Set(
  `assign expression for if pass return update and attribute binary call choice compare comprehension constant dict
  index list name or slice template tuple unary`.split(/\s+/),
);
const MAX_RESULTS = 4096;

/** A node of a trie of cached results, in which each level is keyed by one argument. */
interface Results {
  readonly next: Map<Value, Results>;
  result?: { readonly value: Value; readonly steps: number };
}

interface PureFunction {
  /** The names that the function uses, other than its parameters. It is pure only while no outer scope defines them. */
  readonly names: readonly string[];
  readonly results: Results;
  count: number;
}

const functions = new WeakMap<FunctionSyntax, PureFunction | null>();

/** Calls a function through `run`, unless the function is pure and its result for the same arguments is cached. */
export function callWithCache(call: Call, callee: Func, run: (call: Call, callee: Func) => Value): Value {
  const { m, args } = call;
  const pure = mayUseCache(call) && pureFunction(callee, m.library);
  if (!pure || args.length !== callee.syntax.parameters.length) return run(call, callee);

  let results = pure.results;
  for (let i = 0; i < args.length; i++) {
    const arg = args[i] as Value;
    let next = results.next.get(arg);
    if (!next && pure.count++ >= MAX_RESULTS) return run(call, callee);
    if (!next) results.next.set(arg, (next = { next: new Map() }));
    results = next;
  }
  if (results.result) {
    m.countSteps(results.result.steps);
    return results.result.value;
  }
  const [steps, facts, checks] = [m.steps, m.heap.facts, m.failedChecks.length];
  const value = run(call, callee);
  // A branch on an unknown condition replaces the set of facts, so an unchanged set shows that there was none.
  if (isImmutable(value) && m.heap.facts === facts && m.failedChecks.length === checks)
    results.result = { value, steps: m.steps - steps };
  return value;
}

function isImmutable(value: Value): boolean {
  return value instanceof Str ? !value.cause : typeof value !== "object" || value === null;
}

function mayUseCache({ m, args, keywords }: Call): boolean {
  // While any of these fields is in use, even a pure function can have an effect on the machine.
  const isWatched = m.firstPrinted !== undefined || m.onListRead !== undefined || m.ignoredChecks.size > 0;
  return m.cachesPureCalls && !isWatched && keywords.size === 0 && args.every(isImmutable);
}

function pureFunction({ syntax, scope }: Func, library: Library): PureFunction | null {
  let pure = functions.get(syntax);
  if (pure === undefined) functions.set(syntax, (pure = analyse(syntax, library)));
  for (let outer: Scope | undefined = scope; pure && outer; outer = outer.parent) {
    if (outer.incomplete) return null;
    for (let i = 0, name; (name = pure.names[i]); i++) if (outer.data.has(name)) return null;
  }
  return pure;
}

function analyse({ parameters, body }: FunctionSyntax, library: Library): PureFunction | null {
  const names = new Set<string>();
  if (parameters.some(({ kind }) => kind !== "plain") || !isPure(body, names, library)) return null;
  for (const { name } of parameters) names.delete(name);
  return { names: [...names], results: { next: new Map() }, count: 0 };
}

/** Tells whether a part of the syntax tree is pure, and adds the names that it uses to `names`. */
function isPure(part: unknown, names: Set<string>, library: Library): boolean {
  if (typeof part !== "object" || part === null || part instanceof Str) return true;
  if ("kind" in part) {
    const node = part as Expression;
    if (!PURE_KINDS.has(node.kind)) return false;
    if (node.kind === "constant") return true;
    if (node.kind === "name") {
      names.add(node.name);
      return PURE_BUILTINS.test(node.name) || library.builtin(node.name, node.at) === undefined;
    }
    // The attributes of built-in types are mostly not modelled, and such code may change files.
    if (node.kind === "attribute" && node.owner.kind === "name" && PURE_BUILTINS.test(node.owner.name))
      return false;
  }
  return Object.entries(part).every(([key, child]) => key === "at" || isPure(child, names, library));
}
