// This file has the types and helpers with which the built-in functions are defined.
import { SourceError } from "../../../model/errors.js";
import type { Block, Call } from "../../syntax/ast.js";
import { expectText } from "../../values/expect.js";
import { patternOf } from "../../values/value.js";
import type { Value } from "../../values/value.js";
import type { FileRun } from "../file-run.js";
import type { Scope } from "../scope.js";

/** The call of a function, with the scope and the file evaluation in which the call occurs. */
export interface CallSite {
  readonly node: Call;
  readonly scope: Scope;
  readonly run: FileRun;
}

export interface BuiltIn {
  readonly minArgs: number;
  readonly maxArgs: number;
  readonly block?: true;
  call(site: CallSite, ...args: Value[]): Value | undefined;
}

/** A function whose arguments are not evaluated first. */
export type SpecialForm = (node: Call, scope: Scope, run: FileRun) => Value | undefined;

export type BuiltIns = Readonly<Record<string, BuiltIn>>;

/** Defines a function that takes from `minArgs` to `maxArgs` arguments. */
export function takes(minArgs: number, maxArgs: number, call: BuiltIn["call"]): BuiltIn {
  return { minArgs, maxArgs, call };
}

/** Defines a function that takes a block and returns no value. */
export function takesBlock(
  count: number,
  run: (site: CallSite, block: Block, ...args: Value[]) => void,
): BuiltIn {
  return {
    ...takes(count, count, (site, ...args) => {
      run(site, blockOf(site.node), ...args);
      return undefined;
    }),
    block: true,
  };
}

export function blockOf(node: Call): Block {
  if (!node.block) throw new SourceError(`${node.name}() needs a block in braces`, node.head);
  return node.block;
}

/** Returns the entry of `choices` that an argument names. Throws `SourceError` for any other argument. */
export function lookUpChoice<T>(choices: Readonly<Record<string, T>>, word: Value, { node }: CallSite): T {
  const name = patternOf(expectText(word, node.head));
  const choice = Object.hasOwn(choices, name) ? choices[name] : undefined;
  if (choice) return choice;
  const help = `use one of: ${Object.keys(choices).join(", ")}`;
  throw new SourceError(`${node.name}() does not take "${name}"`, node.head, help);
}
