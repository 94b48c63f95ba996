// One build: its toolchains, and the targets that have been asked for.
import { InputError, SourceError } from "../model/errors.js";
import { fileAndLine } from "../model/source.js";
import { bundleOutputs } from "./bundle.js";
import { labelText, parseLabel } from "./label.js";
import { MAX_TOOLCHAINS } from "./limits.js";
import { isLinked, linkedOutputs } from "./linked.js";
import { mergeValues, withMaybe } from "./merge.js";
import { generate, NOTHING_COLLECTED } from "./metadata.js";
import type * as Gn from "./model.js";
import { declaredOutputs } from "./outputs.js";
import { joinPath, sourcePath } from "./path.js";
import { caught, Run } from "./run.js";
import type { Declaration, ToolchainDefinition } from "./run.js";
import { LOOSE_SETTINGS, readArgs } from "./settings.js";
import type { Settings } from "./settings.js";
import { notInCheckout } from "./sources.js";
import type { Sources } from "./sources.js";
import { resolveTarget } from "./target.js";
import { unknownValue } from "./text.js";
import { Toolchain } from "./toolchain.js";
import { HOLE, matchesPattern } from "./value.js";
import type { Cause, Value } from "./value.js";
import { walk } from "./walk.js";
import type { OrderedWalk } from "./walk.js";

const LABELS_SHOWN_IN_CYCLE = 8;

function failure(error: SourceError): Cause {
  return { reason: `${fileAndLine(error.at)} has an error: ${error.message}`, at: error.at };
}

export class BuildState implements Gn.Build {
  readonly outDir: string;
  readonly written = new Map<string, Gn.WrittenFile>();
  settings = LOOSE_SETTINGS;
  defaultToolchain: Toolchain;
  private started: Toolchain | SourceError | undefined;
  private readonly toolchains = new Map<string, Toolchain | SourceError>();
  private readonly lookups = new Map<Declaration, Gn.Lookup>();
  private readonly outputsOf = new Map<Gn.Target, readonly Gn.Output[]>();
  private readonly generatedBy = new Map<Gn.Target, Gn.Generated>();

  constructor(
    readonly sources: Sources,
    private readonly options: Gn.BuildOptions,
    private readonly readSettings: (toolchain: Toolchain) => Settings,
    private readonly report: (error: SourceError) => void,
  ) {
    this.outDir = sourcePath(options.outDir, "//");
    // It has no build config, and serves only to evaluate `.gn` and the args.
    this.defaultToolchain = new Toolchain(this, "", new Map());
  }

  private start(): Toolchain | SourceError {
    return (this.started ??= caught(() => {
      this.settings = this.readSettings(this.defaultToolchain);
      this.defaultToolchain = new Toolchain(
        this,
        "",
        readArgs(this.options, this.settings, this.defaultToolchain),
      );
      this.defaultToolchain.configure();
      return this.defaultToolchain;
    }));
  }

  private toolchain(label?: string): Toolchain | SourceError {
    const main = this.start();
    if (main instanceof SourceError || !label || label === main.label || this.settings.loose) return main;
    let toolchain = this.toolchains.get(label);
    if (!toolchain) {
      if (this.toolchains.size >= MAX_TOOLCHAINS) {
        throw new InputError(`${this.outDir} uses too many toolchains, past the limit of ${MAX_TOOLCHAINS}`);
      }
      const created = new Toolchain(this, label, this.argsOf(label));
      this.toolchains.set(label, (toolchain = caught(() => created.configure()) ?? created));
    }
    return toolchain;
  }

  private definition(toolchain: string): ToolchainDefinition | Cause {
    const label = parseLabel(toolchain, "//", "");
    const file = label && this.file(label.dir, undefined);
    if (file instanceof Run) {
      return (
        file.toolchains.get(label?.name ?? "") ?? { reason: `the toolchain ${toolchain} is not defined` }
      );
    }
    if (file?.kind === "failed") return failure(file.error);
    return file?.cause ?? { reason: "the toolchain is not known" };
  }

  /** Where a toolchain cannot be evaluated, the platform that it builds for is unknown. */
  private argsOf(toolchain: string): Map<string, Value> {
    const definition = this.definition(toolchain);
    const args = new Map(this.defaultToolchain.args);
    const cause = "reason" in definition ? definition : definition.unknown;
    if (cause)
      for (const name of ["current_os", "current_cpu"]) args.set(name, unknownValue(cause, this.settings.at));
    for (const [name, value] of "reason" in definition ? [] : definition.args) {
      const other = args.get(name) ?? (value.maybe && unknownValue(value.maybe, value.at));
      args.set(name, value.maybe ? mergeValues(withMaybe(value, undefined), other, value.maybe) : value);
    }
    return args;
  }

  private failed(error: SourceError): Extract<Gn.NoTarget, { kind: "failed" }> {
    this.report(error);
    return { kind: "failed", error };
  }

  private file(dir: string, label: string | undefined): Run | Exclude<Gn.NoTarget, { kind: "missing" }> {
    const toolchain = this.toolchain(label);
    const file = toolchain instanceof SourceError ? toolchain : toolchain.file(dir);
    if (file instanceof SourceError) return this.failed(file);
    return file ?? { kind: "unknown", cause: notInCheckout(joinPath(dir, "BUILD.gn")) };
  }

  /** A loose build has one toolchain, whichever a label names. */
  parseLabel(text: string, dir: string, toolchain: string): Gn.Label | undefined {
    const label = parseLabel(text, dir, toolchain);
    return label && this.settings.loose ? { ...label, toolchain: "" } : label;
  }

  outDirOf(toolchain: string): string {
    if (toolchain === this.defaultToolchain.label || this.settings.loose) return this.outDir;
    if (toolchain.includes(HOLE)) return this.outDir + HOLE;
    return joinPath(this.outDir, toolchain.slice(toolchain.lastIndexOf(":") + 1));
  }

  rootOutDir(toolchain: string): string {
    this.start();
    return this.outDirOf(toolchain);
  }

  label(text: string, dir = "//"): Gn.Label | undefined {
    this.start();
    return this.parseLabel(text, dir, this.defaultToolchain.label);
  }

  target({ dir, name, toolchain }: Gn.Label): Gn.Lookup {
    const file = this.file(dir, toolchain);
    if (!(file instanceof Run)) return file;
    const declaration = file.declared.targets.get(name);
    if (!declaration) {
      const unnamed = file.unnamed.find(({ pattern }) => matchesPattern(pattern, name));
      return unnamed ? { kind: "unknown", cause: unnamed.cause } : { kind: "missing" };
    }
    let lookup = this.lookups.get(declaration);
    if (!lookup) {
      const label = { dir, name, toolchain: file.toolchain.label };
      const target = caught(() => resolveTarget(declaration, label, file.toolchain));
      if (!(target instanceof SourceError)) lookup = { kind: "found", target };
      else lookup = { kind: "unknown", cause: this.blame(target, declaration) };
      if (target instanceof SourceError && !declaration.maybe && !declaration.absentTemplate)
        lookup = this.failed(target);
      this.lookups.set(declaration, lookup);
    }
    return lookup;
  }

  /** Reports an error in a target, unless the target may not exist, and gives it as the cause of an unknown. */
  private blame(error: SourceError, target: Declaration): Cause {
    if (!target.maybe && !target.absentTemplate) this.report(error);
    return failure(error);
  }

  targetsIn(dir: string, toolchain?: string): ReturnType<Gn.Build["targetsIn"]> {
    const folder = sourcePath(dir, "//");
    const file = this.file(folder, toolchain);
    if (!(file instanceof Run)) return file;
    const targets = [...file.declared.targets.keys()].flatMap((name) => {
      const lookup = this.target({ dir: folder, name, toolchain: file.toolchain.label });
      return lookup.kind === "found" ? [lookup.target] : [];
    });
    return { kind: "found", targets };
  }

  outputs(target: Gn.Target): readonly Gn.Output[] {
    let outputs = this.outputsOf.get(target);
    if (!outputs) {
      const result = caught(() => this.findOutputs(target));
      outputs =
        result instanceof SourceError
          ? [{ path: unknownValue(this.blame(result, target), target.at) }]
          : result;
      this.outputsOf.set(target, outputs);
    }
    return outputs;
  }

  private findOutputs(target: Gn.Target): readonly Gn.Output[] {
    const toolchain = this.toolchain(target.label.toolchain);
    if (toolchain instanceof SourceError) throw toolchain;
    if (target.type === "create_bundle") return bundleOutputs(target, this);
    if (!isLinked(target.type)) return declaredOutputs(target, target.label.dir, toolchain) ?? [];
    const definition = this.definition(toolchain.label);
    return linkedOutputs(target, toolchain, "tools" in definition ? definition.tools : undefined);
  }

  private walk(roots: readonly Gn.Target[], depsOf: (target: Gn.Target) => readonly Gn.Dep[]): OrderedWalk {
    const result = walk(this, roots, depsOf);
    for (const { dep, targets } of result.cycles) {
      const labels = targets.map((target) => labelText(target.label));
      const shown =
        labels.length > LABELS_SHOWN_IN_CYCLE ? [...labels.slice(0, LABELS_SHOWN_IN_CYCLE), "…"] : labels;
      this.report(new SourceError(`dependency cycle: ${[...shown, labels[0]].join(" → ")}`, dep.at));
    }
    return result;
  }

  closure(roots: readonly Gn.Target[]): Gn.Walk {
    return this.walk(roots, (target) => target.deps);
  }

  generated(target: Gn.Target): Gn.Generated {
    let generated = this.generatedBy.get(target);
    if (!generated) {
      const result = caught(() => generate(target, this, (depsOf) => this.walk([target], depsOf)));
      generated =
        result instanceof SourceError
          ? {
              ...NOTHING_COLLECTED,
              conversion: "",
              value: unknownValue(this.blame(result, target), target.at),
            }
          : result;
      this.generatedBy.set(target, generated);
    }
    return generated;
  }

  writtenFile(path: string): Gn.WrittenFile | undefined {
    return this.written.get(path);
  }

  variable(name: string, label?: string): Value | undefined {
    const toolchain = this.toolchain(label);
    if (toolchain instanceof SourceError) return undefined;
    return toolchain.config.get(name) ?? toolchain.declaredArgs.get(name) ?? toolchain.args.get(name);
  }
}
