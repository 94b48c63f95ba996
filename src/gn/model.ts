// This file declares the types through which other code uses a GN project, its builds and their targets.
import type { GnArgValue } from "../model/config.js";
import type { SourceError } from "../model/errors.js";
import type { SourceFile, Span } from "../model/source.js";
import type { Call, ParsedFile } from "./syntax/ast.js";
import type { Label } from "./values/label.js";
import type { Cause, Text, Value } from "./values/value.js";

/** A value for a build arg, or the reason why its value is unknown. */
export type Override = GnArgValue | { readonly unknown: Cause };

export interface BuildOptions {
  /** The build folder, such as `//out/host_debug`. */
  readonly outDir: string;
  /** The build args as GN source text, in the form that `--args=` takes. */
  readonly args?: string | undefined;
  /**
   * Build args that take precedence over `args`. An entry of either also supplies a variable that an absent
   * import would have defined.
   */
  readonly overrides?: Readonly<Record<string, Override>> | undefined;
  /** The host's system and CPU in GN's spelling: `mac`, and `x64` or `arm64`. */
  readonly hostOs: string;
  readonly hostCpu: string;
}

/**
 * A GN checkout. The methods of `Project` and `Build` throw only `InputError`, when a limit is passed or a
 * file cannot be read.
 */
export interface Project {
  /** Returns a build. Nothing is evaluated until a target is requested. */
  build(options: BuildOptions): Build;
  /**
   * Returns the file at a `//` path, which is parsed only once. Returns undefined when the file is absent.
   */
  parsed(path: string): ParsedFile | SourceError | undefined;
  /** Returns every file that has been read as GN so far, whether or not it parsed. */
  sources(): readonly SourceFile[];
}

/** The reason why a label resolves to no target. */
export type NoTarget =
  /** The BUILD.gn is absent, or an absent template or a call with an unknown name may declare the target. */
  | { readonly kind: "unknown"; readonly cause: Cause }
  /** The BUILD.gn was evaluated and does not declare the target. */
  | { readonly kind: "missing" }
  | { readonly kind: "failed"; readonly error: SourceError };

export type Lookup = { readonly kind: "found"; readonly target: Target } | NoTarget;

export interface Dep {
  readonly kind: "public_deps" | "deps" | "data_deps";
  /** The label is undefined when it is not known, and `unknown` then says why. */
  readonly label: Label | undefined;
  readonly unknown?: Cause | undefined;
  /** Set when the dep exists only under an unknown condition, or when its toolchain is unknown. */
  readonly maybe?: Cause | undefined;
  /** The label as written, which may be partly unknown. */
  readonly text: Text;
  readonly at: Span;
}

/** A target with its deps resolved. A build always returns the same object for the same label. */
export interface Target {
  readonly label: Label;
  /** The name of the built-in function that declares the target, or the name of the absent template. */
  readonly type: string;
  /** Set when `type` is a template that is not in the checkout. */
  readonly absentTemplate?: Cause | undefined;
  /** Set when the target is declared only under an unknown condition. */
  readonly maybe?: Cause | undefined;
  /** The head of `calls[0]`, which is the line that a user would edit. */
  readonly at: Span;
  /** The chain of calls from the one in the BUILD.gn, through templates, to the call of `type`. */
  readonly calls: readonly Call[];
  readonly variables: ReadonlyMap<string, Value>;
  /** Set when the target may have more variables, because some were forwarded from an unknown scope. */
  readonly open?: Cause | undefined;
  /** The deps in gn's order: public_deps, deps, data_deps. */
  readonly deps: readonly Dep[];
}

export interface Output {
  /** The path in `//` form, with no trailing slash. `path.maybe` is set when the output is conditional. */
  readonly path: Text;
  /** The `//` path of the file from which a `copy`, `action_foreach` or `bundle_data` makes this output. */
  readonly source?: Text | undefined;
  /** True for the executable, library or module itself. */
  readonly linked?: boolean | undefined;
}

export interface WrittenFile {
  readonly value: Value;
  /** The conversion as `gn help output_conversion` names it. The default is `""`. */
  readonly conversion: string;
  readonly at: Span;
  readonly maybe?: Cause | undefined;
}

/** Records how a walk first reached a target. `from` is undefined for a root of the walk. */
export interface Visit {
  readonly from: Target | undefined;
  /** Set when every path to the target is conditional. */
  readonly maybe?: Cause | undefined;
}

/** A dep that a walk could not follow. */
export interface Gap {
  readonly from: Target;
  readonly dep: Dep;
  readonly why: NoTarget;
}

export interface Walk {
  readonly visited: ReadonlyMap<Target, Visit>;
  readonly gaps: readonly Gap[];
  /** Every error that the walk found: the errors of its gaps, a dependency cycle, and invalid metadata. */
  readonly errors: readonly SourceError[];
}

/**
 * One item of a metadata list. `value.maybe` is set when the item is conditional, or when every path to its
 * target is.
 */
export interface Collected {
  readonly value: Value;
  readonly key: string;
  readonly target: Target;
}

/**
 * The data that a `generated_file` writes. When the target has literal `contents`, nothing is collected or
 * visited.
 */
export interface Generated extends Walk {
  /** The literal `contents`, or the list of all collected items. A gap adds no item to the list. */
  readonly value: Value;
  readonly conversion: string;
  /** The entries of `data_keys` that are known. */
  readonly dataKeys: readonly string[];
  readonly collected: readonly Collected[];
}

export interface Build {
  /** The build folder, such as `//out/host_debug`. */
  readonly outDir: string;
  /**
   * Parses a label such as `//a/b:c(//toolchain:x)`, or `a/b:c` relative to `dir`, which defaults to `//`.
   * Returns undefined when the text is malformed.
   */
  label(text: string, dir?: string): Label | undefined;
  /** Looks up a target. Only the label's own BUILD.gn is loaded, in the label's toolchain. */
  target(label: Label): Lookup;
  /**
   * Returns all targets of the BUILD.gn in `dir` in order, or the first error among them. `toolchain`
   * defaults to the default toolchain.
   */
  targetsIn(
    dir: string,
    toolchain?: string,
  ): { readonly kind: "found"; readonly targets: readonly Target[] } | NoTarget;
  /**
   * Returns the files that a target produces, without stamp files. An error in the outputs is reported by the
   * target's `Lookup`.
   */
  outputs(target: Target): readonly Output[];
  /** Visits every target that the roots reach through deps of any kind. */
  closure(roots: readonly Target[]): Walk;
  /** Returns a cycle of unconditional deps among the given targets, without loading any file. */
  cycleAmong(targets: Iterable<Target>): SourceError | undefined;
  /** Returns the data that a `generated_file` target writes. */
  generated(target: Target): Generated;
  /** Returns what `write_file` wrote at a `//` path, in the files loaded so far. */
  writtenFile(path: string): WrittenFile | undefined;
  /** Returns the `//` path of each `write_file` call in the files loaded so far. */
  written(): readonly string[];
  /**
   * Returns a variable of the build config, or a build arg. `toolchain` defaults to the default toolchain.
   */
  variable(name: string, toolchain?: string): Value | undefined;
  /** Returns the `root_out_dir` of a toolchain. */
  rootOutDir(toolchain: string): string;
}
