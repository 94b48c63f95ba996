// This file holds the state of one evaluation of a GN file, and the targets and files that the evaluation
// declares.
import { SourceError } from "../../model/errors.js";
import { nearest } from "../../model/text.js";
import { STEP_WORK, textWork } from "../limits.js";
import type { Target, WrittenFile } from "../model.js";
import type { Call } from "../syntax/ast.js";
import { mergeMembers, mergeValues } from "../values/merge.js";
import { matchesPattern } from "../values/value.js";
import type { Cause, Value } from "../values/value.js";
import type { WorkCounter } from "../values/work.js";
import type { Toolchain } from "./toolchain.js";

/**
 * A target with the variables that its block set. Labels and paths are resolved only when the target is
 * requested.
 */
export type Declaration = Omit<Target, "label" | "deps">;

export interface ToolchainDefinition {
  readonly args: ReadonlyMap<string, Value>;
  /** Set when the toolchain may have more args than `args` holds. */
  readonly unknown: Cause | undefined;
  /** The variables of each tool that links. */
  readonly tools: Map<string, ReadonlyMap<string, Value>>;
}

export interface Declarations {
  readonly targets: ReadonlyMap<string, Declaration>;
  readonly written: ReadonlyMap<string, WrittenFile>;
}

/**
 * The targets and written files that a file declares, or that one branch of an unknown condition declares.
 */
export class Declared implements Declarations {
  readonly targets = new Map<string, Declaration>();
  readonly written = new Map<string, WrittenFile>();

  constructor(
    private readonly work: WorkCounter,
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
      error.callStack.push(earlier.at);
      throw error;
    }
    this.targets.set(name, earlier && cause ? mergeTargets(earlier, target, cause, this.work) : target);
  }

  /** Adds the declarations of two branches, when it is not known which branch runs. */
  addEither(a: Declarations, b: Declarations, cause: Cause): void {
    if (a.targets.size + b.targets.size + a.written.size + b.written.size === 0) return;
    const merge = (first: Declaration, second: Declaration) => mergeTargets(first, second, cause, this.work);
    for (const [name, target] of mergeBranches(a.targets, b.targets, cause, merge))
      this.addTarget(name, target);
    for (const [path, file] of mergeBranches(a.written, b.written, cause, mergeFiles))
      this.written.set(path, file);
  }
}

function mergeBranches<T extends { readonly maybe?: Cause | undefined }>(
  a: ReadonlyMap<string, T>,
  b: ReadonlyMap<string, T>,
  cause: Cause,
  merge: (a: T, b: T, cause: Cause) => T,
): [string, T][] {
  return [...new Map([...b, ...a])].map(([key, item]) => {
    const counterpart = a.has(key) && b.get(key);
    return [key, counterpart ? merge(item, counterpart, cause) : { ...item, maybe: item.maybe ?? cause }];
  });
}

/**
 * Ranks the types of two declarations of one target, of which the higher is kept. Groups and source sets rank
 * lowest, because they often replace a target on a platform that lacks it. Types that produce loadable code
 * rank highest.
 */
function rankOf({ type }: Declaration): number {
  if (type === "group" || type === "source_set") return 0;
  return type === "executable" || type === "shared_library" || type === "loadable_module" ? 2 : 1;
}

function mergeTargets(a: Declaration, b: Declaration, cause: Cause, work: WorkCounter): Declaration {
  for (const { variables, at } of [a, b]) work.addVariables(variables, at);
  const kept = rankOf(b) > rankOf(a) ? b : a;
  const maybe = a.maybe ?? b.maybe ?? (a.type === b.type ? undefined : cause);
  return { ...kept, maybe, variables: mergeMembers(a.variables, b.variables, cause), open: a.open ?? b.open };
}

function mergeFiles(a: WrittenFile, b: WrittenFile, cause: Cause): WrittenFile {
  return { ...a, value: mergeValues(a.value, b.value, cause), maybe: a.maybe ?? b.maybe };
}

/** Records that a file may declare targets whose names match `pattern`. */
interface UnknownTargetName {
  readonly pattern: string;
  readonly cause: Cause;
  readonly call: Call;
  readonly ofAbsentTemplate: boolean;
}

/** The state of one evaluation of one file in one toolchain. */
export class FileRun {
  declared: Declared;
  readonly unknownNames: UnknownTargetName[] = [];
  /**
   * The toolchains that the file defines, by name. Each function evaluates its toolchain's block on first
   * use.
   */
  readonly toolchains = new Map<string, () => ToolchainDefinition | SourceError>();
  /** The tools of the `toolchain` block that is being evaluated. */
  tools: ToolchainDefinition["tools"] | undefined;
  /** The template calls that are in progress, outermost first. */
  calls: readonly Call[] = [];
  /** Set while the current code may not run in a real build. Errors in such code are not reported. */
  uncertainty: Cause | undefined;
  readonly work: WorkCounter;

  constructor(
    readonly toolchain: Toolchain,
    readonly role: "config" | "import" | "build" | "data",
    /**
     * The folder that relative paths start from. Inside a template, this is still the folder of the calling
     * file.
     */
    readonly dir: string,
    public depth = 0,
  ) {
    this.work = toolchain.build.work;
    this.declared = new Declared(this.work);
  }

  /**
   * Returns the reason why an undeclared target may exist anyway. An absent template can declare any name, so
   * in a file that calls one, a name counts as missing only when it looks like a typo for a declared name.
   * Even such a name may exist when the call mentions it, or when it contains the name that the call was
   * given.
   */
  mayDeclare(name: string): Cause | undefined {
    const likely = this.unknownNames.find(({ pattern, call }) => {
      const text = call.file.text.slice(call.start, call.end);
      this.work.add(textWork(pattern) + (text.length >> 5), call);
      return matchesPattern(pattern, name) || text.includes(`"${name}"`);
    });
    if (likely) return likely.cause;
    const absent = this.unknownNames.find(({ ofAbsentTemplate }) => ofAbsentTemplate);
    if (!absent) return undefined;
    this.work.add(this.declared.targets.size * STEP_WORK, absent.call);
    return nearest(name, this.declared.targets.keys()) ? undefined : absent.cause;
  }
}
