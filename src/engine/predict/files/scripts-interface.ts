// What the prediction of a checkout asks of its scripts. Paths are relative to the GN root.
import type { BuildOptions } from "../../../gn/index.js";
import type { SourceError } from "../../../model/errors.js";
import type { SourceFile, Span, Unknown } from "../../../model/source.js";
import type { BuildSpec, Task, Word } from "../../builders/builder-file.js";
import type { BuiltFiles, Lookup, ZipNode } from "./file-nodes.js";

type HostCpu = BuildSpec["hostCpu"];

/** A GN `action`, as ninja would run it. */
export interface ActionCall {
  readonly script: string;
  /** An absolute path among them starts with GN's `SYSTEM_ROOT`, which stands for the GN root. */
  readonly args: readonly (Word | Unknown)[];
  /** The out folder. */
  readonly cwd: string;
  readonly at: Span;
}

/** The path of a zip, and the target or call that makes it. */
export interface ZipPlace {
  readonly path: string;
  readonly at?: Span | undefined;
}

export interface Generated {
  /** The files after all tasks. A zip that a script could not be followed to has an incomplete root. */
  readonly lookup: Lookup;
  readonly errors: readonly SourceError[];
  /** The files below `out/` that a task needs and that are provably not there. */
  readonly unbuilt: readonly {
    readonly path: string;
    readonly at?: Span | undefined;
    readonly task: Task;
    /** A path that is built and is nearly the same. */
    readonly meant?: string | undefined;
  }[];
  /** Every zip that the tasks leave behind. */
  zips(): ZipPlace[];
  /** The condition that keeps a task from making the zip at `path`, if one does. */
  whyNot(path: string): Unknown | undefined;
}

export interface Scripts {
  /** What flutter/tools/gn passes to gn. Throws `SourceError` when it does not parse, or refuses the flags. */
  gnArgs(
    flags: readonly Word[],
    at: Span,
    hostCpu: HostCpu,
  ): Pick<BuildOptions, "args" | "overrides"> | Unknown;
  /** The files after the action. It reports no errors: what it cannot follow is opaque or absent. */
  runAction(call: ActionCall, hostCpu: HostCpu, before: Lookup): Lookup;
  /** `published` are the paths that the builder uploads afterwards. */
  runGenerators(
    tasks: readonly Task[],
    built: BuiltFiles,
    hostCpu: HostCpu,
    published: readonly string[],
  ): Promise<Generated>;
  /** A zip for each set of lists that a script's variables name. Throws `SourceError`. */
  declaredZips(path: string): Promise<ZipNode[]>;
  /** Every script that has been read so far. */
  sources(): readonly SourceFile[];
}
