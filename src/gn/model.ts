// What a project, a build and a target look like from outside.
import type { GnArgValue } from "../model/config.js";
import type { SourceError } from "../model/errors.js";
import type { SourceFile, Span } from "../model/source.js";
import type { Call, ParsedFile } from "./syntax/ast.js";
import type { Label } from "./values/label.js";
import type { Cause, Text, Value } from "./values/value.js";

export type Override = GnArgValue | { readonly unknown: Cause };

export interface BuildOptions {
  /** `//out/host_debug`. */
  readonly outDir: string;
  /** GN source text, as `--args=` takes it. */
  readonly args?: string | undefined;
  /** These win over `args`. Either also supplies a variable that an absent import would have defined. */
  readonly overrides?: Readonly<Record<string, Override>> | undefined;
  /** GN's names: `mac`, and `x64` or `arm64`. */
  readonly hostOs: string;
  readonly hostCpu: string;
}

/** Methods here and on `Build` throw only `InputError`: a limit is passed, or a file cannot be read. */
export interface Project {
  /** Nothing is evaluated until a target is asked for. */
  build(options: BuildOptions): Build;
  /** A file by its `//` path, parsed once. Undefined when it is absent. */
  parsed(path: string): ParsedFile | SourceError | undefined;
  /** Every file that has been read as GN so far, whether or not it parsed. */
  sources(): readonly SourceFile[];
}

/** Why there is no target to give. */
export type NoTarget =
  /** Its BUILD.gn is absent, or an absent template or a target of unknown name may declare it. */
  | { readonly kind: "unknown"; readonly cause: Cause }
  /** Its BUILD.gn was evaluated and does not declare it. */
  | { readonly kind: "missing" }
  | { readonly kind: "failed"; readonly error: SourceError };

export type Lookup = { readonly kind: "found"; readonly target: Target } | NoTarget;

export interface Dep {
  readonly kind: "public_deps" | "deps" | "data_deps";
  /** Undefined when it is not known; `unknown` then says why. */
  readonly label: Label | undefined;
  readonly unknown?: Cause | undefined;
  /** Set when it is a dep only under a condition that is unknown, or its toolchain is unknown. */
  readonly maybe?: Cause | undefined;
  /** The label as it is written, with whatever part of it is known. */
  readonly text: Text;
  readonly at: Span;
}

/** A build gives the same object for the same label. */
export interface Target {
  readonly label: Label;
  /** The built-in function, or the name of the absent template. */
  readonly type: string;
  /** Set when `type` is a template that is not in the checkout. */
  readonly absentTemplate?: Cause | undefined;
  /** Set when it is declared only under a condition that is unknown. */
  readonly maybe?: Cause | undefined;
  /** The head of `calls[0]`: the line that people edit. */
  readonly at: Span;
  /** From the call in the BUILD.gn, through templates, to the call of `type`. */
  readonly calls: readonly Call[];
  readonly variables: ReadonlyMap<string, Value>;
  /** Set when it may have more variables, forwarded from a scope that is unknown. */
  readonly open?: Cause | undefined;
  /** In gn's order: public_deps, deps, data_deps. */
  readonly deps: readonly Dep[];
}

export interface Output {
  /** In `//` form, with no trailing slash. Its `maybe` is set when the output is conditional. */
  readonly path: Text;
  /** In `//` form: what a `copy`, `action_foreach` or `bundle_data` makes it from. */
  readonly source?: Text | undefined;
  /** True for the executable, library or module itself. */
  readonly linked?: boolean | undefined;
}

export interface WrittenFile {
  readonly value: Value;
  /** As in `gn help output_conversion`; `""` is the default. */
  readonly conversion: string;
  readonly at: Span;
  readonly maybe?: Cause | undefined;
}

/** How a walk first came to a target. `from` is undefined where it started. */
export interface Visit {
  readonly from: Target | undefined;
  /** Set when every path to it is conditional. */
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
  /** Every error that it met: those of its gaps, a dependency cycle, and what is wrong with metadata. */
  readonly errors: readonly SourceError[];
}

/** One item of a metadata list. `value.maybe` is set when it, or every path to its target, is conditional. */
export interface Collected {
  readonly value: Value;
  readonly key: string;
  readonly target: Target;
}

/** What a `generated_file` writes. With literal `contents`, nothing is collected or visited. */
export interface Generated extends Walk {
  /** The literal `contents`, or the list of all that is collected. Gaps add nothing to it. */
  readonly value: Value;
  readonly conversion: string;
  /** The known `data_keys`. */
  readonly dataKeys: readonly string[];
  readonly collected: readonly Collected[];
}

export interface Build {
  /** `//out/host_debug`. */
  readonly outDir: string;
  /** From `//a/b:c(//toolchain:x)`, or `a/b:c` relative to `dir` (default `//`). Undefined if malformed. */
  label(text: string, dir?: string): Label | undefined;
  /** Loads only the BUILD.gn of that label, in its toolchain. */
  target(label: Label): Lookup;
  /** All targets of `dir`'s BUILD.gn, in order, unless one has an error. The default toolchain unless one is given. */
  targetsIn(
    dir: string,
    toolchain?: string,
  ): { readonly kind: "found"; readonly targets: readonly Target[] } | NoTarget;
  /** The files that a target makes. Stamp files are left out. An error in them shows in the target's `Lookup`. */
  outputs(target: Target): readonly Output[];
  /** Walks deps of all kinds. */
  closure(roots: readonly Target[]): Walk;
  /** A cycle of certain deps among these targets. It loads nothing. */
  cycleAmong(targets: Iterable<Target>): SourceError | undefined;
  generated(target: Target): Generated;
  /** What `write_file` wrote at a `//` path, in the files loaded so far. */
  writtenFile(path: string): WrittenFile | undefined;
  /** The `//` path of each `write_file` in the files loaded so far. */
  written(): readonly string[];
  /** A variable of the build config, or a build arg, in a toolchain (the default one unless given). */
  variable(name: string, toolchain?: string): Value | undefined;
  /** `root_out_dir` of a toolchain. */
  rootOutDir(toolchain: string): string;
}
