import { SourceError } from "../../../model/errors.js";
import type { Block, Call } from "../../syntax/ast.js";
import { expectText } from "../../values/expect.js";
import { patternOf } from "../../values/value.js";
import type { Value } from "../../values/value.js";
import type { Run } from "../file-run.js";
import type { Scope } from "../scope.js";

/** Where a function is called. */
export interface Site {
  readonly node: Call;
  readonly scope: Scope;
  readonly run: Run;
}

export interface BuiltIn {
  /** How many arguments it takes. */
  readonly least: number;
  readonly most: number;
  readonly block?: true;
  call(site: Site, ...args: Value[]): Value | undefined;
}

/** A function whose arguments are not evaluated first. */
export type SpecialForm = (node: Call, scope: Scope, run: Run) => Value | undefined;

export type BuiltIns = Readonly<Record<string, BuiltIn>>;

export function takes(least: number, most: number, call: BuiltIn["call"]): BuiltIn {
  return { least, most, call };
}

/** A function that is called for what its block does. */
export function takesBlock(
  count: number,
  run: (site: Site, block: Block, ...args: Value[]) => void,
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

/** Looks up an argument that must be one of a few words. */
export function choose<T>(choices: Readonly<Record<string, T>>, word: Value, { node }: Site): T {
  const name = patternOf(expectText(word, node.head));
  const choice = Object.hasOwn(choices, name) ? choices[name] : undefined;
  if (choice) return choice;
  const help = `use one of: ${Object.keys(choices).join(", ")}`;
  throw new SourceError(`${node.name}() does not take "${name}"`, node.head, help);
}
