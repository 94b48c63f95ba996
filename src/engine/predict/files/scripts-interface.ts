// Declares what the prediction needs from the checkout's scripts. Paths are relative to the GN root.
import type { BuildOptions } from "../../../gn/index.js";
import type { SourceError } from "../../../model/errors.js";
import type { SourceFile, Span, Unknown } from "../../../model/source.js";
import type { BuildSpec, Task, JsonString } from "../../builders/builder-file.js";
import type { BuiltFiles, Lookup, ZipNode } from "./file-nodes.js";

type HostCpu = BuildSpec["hostCpu"];

/** A GN `action`, as ninja would run it. */
export interface ActionCall {
  readonly script: string;
  /** The script's arguments. An absolute path starts with GN's `SYSTEM_ROOT`, which stands for the GN root. */
  readonly args: readonly (JsonString | Unknown)[];
  /** The build's out folder, in which the script runs. */
  readonly cwd: string;
  readonly at: Span;
}

/** The path of a zip, and the target or call that makes it. */
export interface ZipPlace {
  readonly path: string;
  readonly at?: Span | undefined;
}

/** The result of a builder's generator tasks. */
export interface GeneratorResult {
  /**
   * Looks up a file after all tasks. A zip has an incomplete root when evaluation did not get as far as packing it.
   */
  readonly lookup: Lookup;
  readonly errors: readonly SourceError[];
  /** The files below `out/` that a task needs and that are provably absent. */
  readonly unbuilt: readonly {
    readonly path: string;
    readonly at?: Span | undefined;
    readonly task: Task;
    /** A path that is built and has nearly the same spelling. */
    readonly meant?: string | undefined;
  }[];
  /** Returns every zip that exists after the tasks. */
  zips(): ZipPlace[];
  /** Returns the condition that keeps a task from making the zip at `path`, if there is such a condition. */
  whyNot(path: string): Unknown | undefined;
}

export interface Scripts {
  /**
   * Returns the args that flutter/tools/gn passes to gn. Throws `SourceError` when the script does not parse or
   * refuses the flags.
   */
  gnArgs(
    flags: readonly JsonString[],
    at: Span,
    hostCpu: HostCpu,
  ): Pick<BuildOptions, "args" | "overrides"> | Unknown;
  /**
   * Returns the files after the action. No errors are reported: an output that cannot be predicted is opaque or
   * absent.
   */
  runAction(call: ActionCall, hostCpu: HostCpu, before: Lookup): Lookup;
  /** Evaluates the tasks in order. `published` are the paths that the builder uploads afterwards. */
  runGenerators(
    tasks: readonly Task[],
    built: BuiltFiles,
    hostCpu: HostCpu,
    published: readonly string[],
  ): Promise<GeneratorResult>;
  /** Returns a zip for each set of signing lists that a script's variables name. Throws `SourceError`. */
  declaredZips(path: string): Promise<ZipNode[]>;
  /** Returns every script that has been read so far. */
  sources(): readonly SourceFile[];
}
