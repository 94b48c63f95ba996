// Calls whose arguments are all literals, such as most that declare a script's command line.
import type { Expression } from "../../syntax/ast.js";
import type { Value } from "../../values/values.js";

export interface ConstantArguments {
  readonly args: readonly Value[];
  readonly keywords: ReadonlyMap<string, Value>;
}

type CallSyntax = Extract<Expression, { kind: "call" }>;

const known = new WeakMap<CallSyntax, ConstantArguments | null>();
const keywordsOf = new WeakMap<ConstantArguments["args"], ConstantArguments["keywords"]>();

/** The same objects on every run, so that a model can remember what it made of them. Null unless all are literals. */
export function constantArguments(node: CallSyntax): ConstantArguments | null {
  let constants = known.get(node);
  if (constants === undefined) known.set(node, (constants = readConstants(node)));
  return constants;
}

/** Whether a call's arguments are those that `constantArguments` gave. */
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
