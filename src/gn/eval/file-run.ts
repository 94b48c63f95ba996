// The state of evaluating one file once, and what that leaves behind.
import { SourceError } from "../../model/errors.js";
import { nearest } from "../../model/text.js";
import { STEP_WORK, textWork } from "../limits.js";
import type { Target, WrittenFile } from "../model.js";
import type { Call } from "../syntax/ast.js";
import { mergeMembers, mergeValues } from "../values/merge.js";
import { matchesPattern } from "../values/value.js";
import type { Cause, Value } from "../values/value.js";
import type { Budget } from "../values/work.js";
import type { Toolchain } from "./toolchain.js";

/** A target as its block left it. Labels and paths are resolved only when it is asked for. */
export type Declaration = Omit<Target, "label" | "deps">;

export interface ToolchainDefinition {
  readonly args: ReadonlyMap<string, Value>;
  /** Set when there may be more args. */
  readonly unknown: Cause | undefined;
  /** The variables of each tool that links. */
  readonly tools: Map<string, ReadonlyMap<string, Value>>;
}

export interface Declarations {
  readonly targets: ReadonlyMap<string, Declaration>;
  readonly written: ReadonlyMap<string, WrittenFile>;
}

/** What a file, or one branch of an unknown condition in it, declares. */
export class Declared implements Declarations {
  readonly targets = new Map<string, Declaration>();
  readonly written = new Map<string, WrittenFile>();

  constructor(
    private readonly budget: Budget,
    private readonly outer?: Declared,
  ) {}

  find(name: string): Declaration | undefined {
    return this.targets.get(name) ?? this.outer?.find(name);
  }

  addTarget(name: string, target: Declaration): void {
    const earlier = this.targets.get(name);
    const cause =
      earlier && (earlier.maybe ?? target.maybe ?? earlier.absentTemplate ?? target.absentTemplate);
    if (earlier && !cause) {
      const error = new SourceError(`the target "${name}" is declared twice`, target.at);
      error.trail.push(earlier.at);
      throw error;
    }
    this.targets.set(name, earlier && cause ? mergeTargets(earlier, target, cause, this.budget) : target);
  }

  /** Takes in what two branches declared, of which one ran. */
  addEither(a: Declarations, b: Declarations, cause: Cause): void {
    if (a.targets.size + b.targets.size + a.written.size + b.written.size === 0) return;
    const merge = (first: Declaration, second: Declaration) =>
      mergeTargets(first, second, cause, this.budget);
    for (const [name, target] of either(a.targets, b.targets, cause, merge)) this.addTarget(name, target);
    for (const [path, file] of either(a.written, b.written, cause, mergeFiles)) this.written.set(path, file);
  }
}

function either<T extends { readonly maybe?: Cause | undefined }>(
  a: ReadonlyMap<string, T>,
  b: ReadonlyMap<string, T>,
  cause: Cause,
  merge: (a: T, b: T, cause: Cause) => T,
): [string, T][] {
  return [...new Map([...b, ...a])].map(([key, item]) => {
    const twin = a.has(key) && b.get(key);
    return [key, twin ? merge(item, twin, cause) : { ...item, maybe: item.maybe ?? cause }];
  });
}

/** From the types that only stand in for a target on the platforms that lack it, to those that make code to run. */
function weightOf({ type }: Declaration): number {
  if (type === "group" || type === "source_set") return 0;
  return type === "executable" || type === "shared_library" || type === "loadable_module" ? 2 : 1;
}

function mergeTargets(a: Declaration, b: Declaration, cause: Cause, budget: Budget): Declaration {
  for (const { variables, at } of [a, b]) budget.weighAll(variables, at);
  const kept = weightOf(b) > weightOf(a) ? b : a;
  const maybe = a.maybe ?? b.maybe ?? (a.type === b.type ? undefined : cause);
  return { ...kept, maybe, variables: mergeMembers(a.variables, b.variables, cause), open: a.open ?? b.open };
}

function mergeFiles(a: WrittenFile, b: WrittenFile, cause: Cause): WrittenFile {
  return { ...a, value: mergeValues(a.value, b.value, cause), maybe: a.maybe ?? b.maybe };
}

/** Targets that a file may declare under names that match `pattern`. */
export interface Unnamed {
  readonly pattern: string;
  readonly cause: Cause;
  readonly call: Call;
  readonly ofAbsentTemplate: boolean;
}

export class Run {
  declared: Declared;
  readonly unnamed: Unnamed[] = [];
  readonly toolchains = new Map<string, () => ToolchainDefinition | SourceError>();
  /** The tools of the `toolchain` block that is under way. */
  tools: ToolchainDefinition["tools"] | undefined;
  /** The template calls that are under way, outermost first. */
  calls: readonly Call[] = [];
  /** Set while the code under way may not run at all. Its errors are then no errors. */
  doubt: Cause | undefined;
  readonly budget: Budget;

  constructor(
    readonly toolchain: Toolchain,
    readonly role: "config" | "import" | "build" | "data",
    /** What relative paths start from. Inside a template, it is still the folder of the file that calls. */
    readonly dir: string,
    public depth = 0,
  ) {
    this.budget = toolchain.build.budget;
    this.declared = new Declared(this.budget);
  }

  /**
   * Why a target that is not declared may exist all the same. An absent template can declare any name, so beside
   * one only a typo for a declared name is missing, unless the call spells it out or names it after its own.
   */
  mayDeclare(name: string): Cause | undefined {
    const likely = this.unnamed.find(({ pattern, call }) => {
      const text = call.file.text.slice(call.start, call.end);
      this.budget.spend(textWork(pattern) + (text.length >> 5), call);
      return matchesPattern(pattern, name) || text.includes(`"${name}"`);
    });
    if (likely) return likely.cause;
    const absent = this.unnamed.find(({ ofAbsentTemplate }) => ofAbsentTemplate);
    if (!absent) return undefined;
    this.budget.spend(this.declared.targets.size * STEP_WORK, absent.call);
    return nearest(name, this.declared.targets.keys()) ? undefined : absent.cause;
  }
}
