// Caches the arguments of calls that pass only literals, as most calls of argparse's `add_argument` do.
import type { Expression } from "../../syntax/ast.js";
import type { Value } from "../../values/values.js";

interface ConstantArguments {
  readonly args: readonly Value[];
  readonly keywords: ReadonlyMap<string, Value>;
}

type CallSyntax = Extract<Expression, { kind: "call" }>;

const known = new WeakMap<CallSyntax, ConstantArguments | null>();
const keywordsOf = new WeakMap<ConstantArguments["args"], ConstantArguments["keywords"]>();

/**
 * Returns a call's arguments, or null unless all are literals. Every run gets the same objects, so that a model can
 * use them as a cache key.
 */
export function constantArguments(node: CallSyntax): ConstantArguments | null {
  let constants = known.get(node);
  if (constants === undefined) known.set(node, (constants = readConstants(node)));
  return constants;
}

/** Tells whether a call's arguments came from `constantArguments`. */
export function isConstant({ args, keywords }: ConstantArguments): boolean {
  return keywordsOf.get(args) === keywords;
}

function readConstants(node: CallSyntax): ConstantArguments | null {
  const args = node.args.flatMap((arg) => (arg.kind === "constant" ? [arg.value] : []));
  const keywords = new Map<string, Value>();
  for (const { name, value } of node.keywords) if (value.kind === "constant") keywords.set(name, value.value);
  if (args.length < node.args.length || keywords.size < node.keywords.length) return null;
  keywordsOf.set(args, keywords);
  return { args, keywords };
}
