// This file evaluates the build config, the imports and the BUILD.gn files of one toolchain, each only once.
import { SourceError } from "../../model/errors.js";
import type { Span } from "../../model/source.js";
import { caught } from "../errors.js";
import type { WrittenFile } from "../model.js";
import type { BuildFiles } from "../sources/build-files.js";
import { notInCheckout } from "../sources/project-files.js";
import type { ParsedFile } from "../syntax/ast.js";
import type { Label } from "../values/label.js";
import { dirOf } from "../values/path.js";
import { stringValue } from "../values/text.js";
import type { Cause, Value } from "../values/value.js";
import type { WorkCounter } from "../values/work.js";
import { execute } from "./execute.js";
import { FileRun } from "./file-run.js";
import { Scope } from "./scope.js";
import type { Settings } from "./settings.js";

const SYSTEM_ARGS = ["host_os", "host_cpu", "current_os", "current_cpu", "target_os", "target_cpu"];
const NO_CONFIG: Cause = { reason: "the checkout has no build config" };

/** The state that all toolchains of a build share. The evaluator sees the build only through this interface. */
export interface BuildContext {
  readonly outDir: string;
  readonly sources: BuildFiles;
  readonly writtenFiles: Map<string, WrittenFile>;
  readonly work: WorkCounter;
  readonly settings: Settings;
  readonly defaultToolchain: Toolchain;
  parseLabel(text: string, dir: string, toolchain: string): Label | undefined;
  /** Returns the `root_out_dir` of a toolchain. */
  outDirOf(toolchain: string): string;
}

export class Toolchain {
  /** The value of each build arg that a file evaluated so far declares. */
  readonly declaredArgs = new Map<string, Value>();
  readonly config = Scope.root();
  private readonly imports = new Map<string, Scope | SourceError | "in progress">();
  private readonly files = new Map<string, FileRun | SourceError>();
  readonly rootOutDir: string;
  readonly buildDir: string;
  readonly isDefault: boolean;

  /**
   * The default toolchain starts with an empty label, which the build config sets with
   * `set_default_toolchain`.
   */
  constructor(
    readonly build: BuildContext,
    public label: string,
    readonly args: ReadonlyMap<string, Value>,
  ) {
    this.isDefault = label === "";
    this.buildDir = build.outDir;
    this.rootOutDir = this.isDefault ? build.outDir : build.outDirOf(label);
  }

  nameIfDefault(label: string): void {
    if (this.isDefault) this.label = label;
  }

  /** Evaluates the build config. Throws `SourceError` when it is absent or invalid. */
  configure(): void {
    const { settings, sources } = this.build;
    const { config } = this;
    for (const name of SYSTEM_ARGS) config.set(name, this.args.get(name) ?? stringValue("", settings.at));
    if (settings.loose) {
      for (const [name, value] of this.args) config.set(name, value);
      config.absent = NO_CONFIG;
      return;
    }
    const parsed = sources.parsed(settings.buildConfig);
    if (!parsed) throw new SourceError(`the build config ${settings.buildConfig} is not there`, settings.at);
    this.evaluate(parsed, config, new FileRun(this, "config", "//"));
    config.dropPrivateNames();
    if (this.label === "") {
      const at = parsed instanceof SourceError ? parsed.at : { ...parsed.root, end: 0 };
      throw new SourceError("the build config does not call set_default_toolchain()", at);
    }
  }

  private evaluate(parsed: ParsedFile | SourceError, scope: Scope, run: FileRun): FileRun {
    if (parsed instanceof SourceError) throw parsed;
    execute(parsed.root, scope, run);
    for (const [path, file] of run.declared.written) this.build.writtenFiles.set(path, file);
    return run;
  }

  /**
   * Returns the scope of an imported file, or the cause when the file is absent. Throws `SourceError` when
   * the import fails.
   */
  import(path: string, at: Span, depth: number): Scope | Cause {
    const known = this.imports.get(path);
    if (known instanceof Scope) return known;
    if (known === "in progress")
      throw new SourceError(`${path} imports itself, through a cycle of imports`, at);
    if (known) throw known;
    const { sources, settings } = this.build;
    const parsed = sources.parsed(path);
    if (!parsed) {
      const correction = settings.loose ? undefined : sources.typoCorrection(path);
      if (correction)
        throw new SourceError(`there is no ${path} to import`, at, `did you mean ${correction}?`);
      return notInCheckout(path, at);
    }
    this.imports.set(path, "in progress");
    const scope = this.config.fileScope();
    const result = caught(() =>
      this.evaluate(parsed, scope, new FileRun(this, "import", dirOf(path), depth)),
    );
    this.imports.set(path, result instanceof SourceError ? result : scope);
    if (result instanceof SourceError) throw result;
    scope.exportNames();
    return scope;
  }

  /** Returns the finished evaluation of a folder's BUILD.gn, or its error. */
  file(dir: string, parsed: ParsedFile | SourceError): FileRun | SourceError {
    let run = this.files.get(dir);
    if (!run) {
      run = caught(() => this.evaluate(parsed, this.config.fileScope(), new FileRun(this, "build", dir)));
      this.files.set(dir, run);
    }
    return run;
  }
}
