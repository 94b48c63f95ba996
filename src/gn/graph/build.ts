// This file implements one build, which sets up toolchains and resolves targets when they are first
// requested.
import { InputError, SourceError } from "../../model/errors.js";
import { fileAndLine } from "../../model/source.js";
import { caught } from "../errors.js";
import { FileRun } from "../eval/file-run.js";
import type { Declaration, ToolchainDefinition } from "../eval/file-run.js";
import { declaredOutputs } from "../eval/outputs.js";
import { LOOSE_SETTINGS, readArgs, readSettings } from "../eval/settings.js";
import { isLinked } from "../eval/target-types.js";
import { Toolchain } from "../eval/toolchain.js";
import type { BuildContext } from "../eval/toolchain.js";
import { MAX_TOOLCHAINS } from "../limits.js";
import type * as Gn from "../model.js";
import { BuildFiles } from "../sources/build-files.js";
import { notInCheckout } from "../sources/project-files.js";
import type { ProjectFiles } from "../sources/project-files.js";
import { labelText, parseLabel } from "../values/label.js";
import type { Label } from "../values/label.js";
import { mergeValues, withMaybe } from "../values/merge.js";
import { joinPath, sourcePath } from "../values/path.js";
import { unknownValue } from "../values/text.js";
import { HOLE } from "../values/value.js";
import type { Cause, Value } from "../values/value.js";
import { WorkCounter } from "../values/work.js";
import { bundleOutputs, checkBundle } from "./bundle-outputs.js";
import { linkedOutputs } from "./linked-outputs.js";
import { generate, EMPTY_COLLECTION } from "./metadata.js";
import { resolveTarget } from "./target.js";
import { findCycle, walk } from "./walk.js";

function causeOfError(error: SourceError): Cause {
  return { reason: `${fileAndLine(error.at)} has an error: ${error.message}`, at: error.at };
}

function failed(error: SourceError): Extract<Gn.NoTarget, { kind: "failed" }> {
  return { kind: "failed", error };
}

export class BuildState implements Gn.Build, BuildContext {
  readonly outDir: string;
  readonly sources: BuildFiles;
  readonly writtenFiles = new Map<string, Gn.WrittenFile>();
  readonly work = new WorkCounter();
  settings = LOOSE_SETTINGS;
  defaultToolchain: Toolchain;
  private started: Toolchain | SourceError | undefined;
  private readonly toolchains = new Map<string, Toolchain | SourceError>();
  private readonly lookups = new Map<Declaration, Gn.Lookup>();
  private readonly outputsOf = new Map<Gn.Target, readonly Gn.Output[] | undefined>();
  private readonly generatedBy = new Map<Gn.Target, Gn.Generated>();

  constructor(
    sources: ProjectFiles,
    private readonly options: Gn.BuildOptions,
    private readonly loose: boolean,
  ) {
    this.sources = new BuildFiles(sources);
    this.outDir = sourcePath(options.outDir, "//");
    // This temporary toolchain has no build config. It is used only to evaluate `.gn` and the args.
    this.defaultToolchain = new Toolchain(this, "", new Map());
  }

  /**
   * Reads `.gn` and the args and evaluates the build config, on the first call. Returns the default
   * toolchain.
   */
  private start(): Toolchain | SourceError {
    return (this.started ??= caught(() => {
      if (!this.loose) this.settings = readSettings(this.sources.parsed("//.gn"), this.defaultToolchain);
      this.sources.useSecondary(this.settings.secondarySource);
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
      toolchain = caught(() => {
        const created = new Toolchain(this, label, this.argsOf(label));
        created.configure();
        return created;
      });
      this.toolchains.set(label, toolchain);
    }
    return toolchain;
  }

  /**
   * Returns a toolchain's definition, or the reason why it is unknown. Throws the `SourceError` of the file
   * that defines the toolchain.
   */
  private definition(toolchain: string): ToolchainDefinition | Cause {
    const label = parseLabel(toolchain, "//", "");
    const file = label && this.file(label.dir, undefined);
    if (file instanceof FileRun) {
      const definition = file.toolchains.get(label?.name ?? "")?.();
      if (definition instanceof SourceError) throw definition;
      return definition ?? { reason: `the toolchain ${toolchain} is not defined` };
    }
    if (file?.kind === "failed") throw file.error;
    return file?.cause ?? { reason: "the toolchain is not known" };
  }

  /**
   * Returns the build args of a secondary toolchain. When its definition is absent, `current_os` and
   * `current_cpu` are unknown.
   */
  private argsOf(toolchain: string): Map<string, Value> {
    const definition = this.definition(toolchain);
    const args = new Map(this.defaultToolchain.args);
    const cause = "reason" in definition ? definition : definition.unknown;
    if (cause)
      for (const name of ["current_os", "current_cpu"]) args.set(name, unknownValue(cause, this.settings.at));
    for (const [name, value] of "reason" in definition ? [] : definition.args) {
      this.work.addValue(value, value.at);
      const other = args.get(name) ?? (value.maybe && unknownValue(value.maybe, value.at));
      args.set(name, value.maybe ? mergeValues(withMaybe(value, undefined), other, value.maybe) : value);
    }
    return args;
  }

  private file(dir: string, label: string | undefined): FileRun | Exclude<Gn.NoTarget, { kind: "missing" }> {
    const main = this.start();
    if (main instanceof SourceError) return failed(main);
    const path = joinPath(dir, "BUILD.gn");
    // An absent file needs no toolchain to be set up.
    const parsed = this.sources.parsed(path);
    if (!parsed) return { kind: "unknown", cause: notInCheckout(path) };
    const toolchain = this.toolchain(label);
    const file = toolchain instanceof SourceError ? toolchain : toolchain.file(dir, parsed);
    return file instanceof SourceError ? failed(file) : file;
  }

  /** Parses a label. A loose build has a single toolchain, so it ignores the toolchain that a label names. */
  parseLabel(text: string, dir: string, toolchain: string): Label | undefined {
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

  label(text: string, dir = "//"): Label | undefined {
    this.start();
    return this.parseLabel(text, dir, this.defaultToolchain.label);
  }

  target({ dir, name, toolchain }: Label): Gn.Lookup {
    const file = this.file(dir, toolchain);
    if (!(file instanceof FileRun)) return file;
    const declaration = file.declared.targets.get(name);
    if (!declaration) {
      const cause = file.mayDeclare(name);
      return cause ? { kind: "unknown", cause } : { kind: "missing" };
    }
    let lookup = this.lookups.get(declaration);
    if (!lookup) {
      const label = { dir, name, toolchain: file.toolchain.label };
      this.lookups.set(declaration, (lookup = this.resolve(declaration, label, file.toolchain)));
    }
    return lookup;
  }

  private resolve(declaration: Declaration, label: Label, toolchain: Toolchain): Gn.Lookup {
    // An error is not reported for a target that may not exist, or whose absent template may accept any
    // variables.
    const isUncertain = declaration.maybe ?? declaration.absentTemplate;
    const target = caught(() => resolveTarget(declaration, label, toolchain));
    if (target instanceof SourceError) {
      return isUncertain ? { kind: "unknown", cause: causeOfError(target) } : failed(target);
    }
    const outputs = caught(() => this.ownOutputs(target, toolchain));
    if (!(outputs instanceof SourceError)) this.outputsOf.set(target, outputs);
    else if (isUncertain)
      this.outputsOf.set(target, [{ path: unknownValue(causeOfError(outputs), target.at) }]);
    else return failed(outputs);
    return { kind: "found", target };
  }

  /**
   * Returns a target's outputs. Returns undefined for a bundle, whose outputs depend on its deps and are
   * computed only on request.
   */
  private ownOutputs(target: Gn.Target, toolchain: Toolchain): readonly Gn.Output[] | undefined {
    if (target.type === "create_bundle") {
      checkBundle(target);
      return undefined;
    }
    if (!isLinked(target.type)) return declaredOutputs(target, target.label.dir, toolchain) ?? [];
    const definition = this.definition(toolchain.label);
    return linkedOutputs(target, toolchain, "tools" in definition ? definition.tools : undefined);
  }

  targetsIn(dir: string, toolchain?: string): ReturnType<Gn.Build["targetsIn"]> {
    const folder = sourcePath(dir, "//");
    const file = this.file(folder, toolchain);
    if (!(file instanceof FileRun)) return file;
    const targets: Gn.Target[] = [];
    for (const name of file.declared.targets.keys()) {
      const lookup = this.target({ dir: folder, name, toolchain: file.toolchain.label });
      if (lookup.kind === "failed") return lookup;
      if (lookup.kind === "found") targets.push(lookup.target);
    }
    return { kind: "found", targets };
  }

  outputs(target: Gn.Target): readonly Gn.Output[] {
    let outputs = this.outputsOf.get(target);
    if (!outputs) this.outputsOf.set(target, (outputs = bundleOutputs(target, this, this.work)));
    return outputs;
  }

  closure(roots: readonly Gn.Target[]): Gn.Walk {
    return walk(this, roots, (target) => target.deps);
  }

  cycleAmong(targets: Iterable<Gn.Target>): SourceError | undefined {
    const byLabel = new Map(Array.from(targets, (target) => [labelText(target.label, true), target]));
    return findCycle(byLabel.values(), (target) =>
      target.deps.flatMap((dep) => {
        const to = dep.label && byLabel.get(labelText(dep.label, true));
        return to ? { dep, to } : [];
      }),
    );
  }

  generated(target: Gn.Target): Gn.Generated {
    let generated = this.generatedBy.get(target);
    if (!generated) {
      const result = caught(() => generate(target, this, this.work));
      generated =
        result instanceof SourceError
          ? {
              ...EMPTY_COLLECTION,
              errors: target.maybe ? [] : [result],
              conversion: "",
              value: unknownValue(causeOfError(result), target.at),
            }
          : result;
      this.generatedBy.set(target, generated);
    }
    return generated;
  }

  writtenFile(path: string): Gn.WrittenFile | undefined {
    return this.writtenFiles.get(path);
  }

  written(): string[] {
    return [...this.writtenFiles.keys()];
  }

  variable(name: string, label?: string): Value | undefined {
    const toolchain = this.toolchain(label);
    if (toolchain instanceof SourceError) return undefined;
    return toolchain.config.get(name) ?? toolchain.declaredArgs.get(name) ?? toolchain.args.get(name);
  }
}
