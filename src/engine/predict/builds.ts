// Evaluates each build of a builder file, from its flags to its out folder.
import type { BuildOptions } from "../../gn/index.js";
import { SourceError } from "../../model/errors.js";
import type { Unknown } from "../../model/source.js";
import { configFor, usualArgs } from "../builders/assumed-args.js";
import type { GnArgs } from "../builders/assumed-args.js";
import type { BuildSpec, JsonString } from "../builders/builder-file.js";
import { causeFromError } from "./files/diagnostics.js";
import { OutFolder, type PredictionContext } from "./gn/out-folder.js";

type Invocation = Pick<BuildSpec, "flags" | "flagsAt" | "hostCpu" | "outFolder">;

const GN_SCRIPT = "flutter/tools/gn";

function textsOf(words: readonly JsonString[] | undefined): string[] {
  return (words ?? []).map(({ text }) => text);
}

export class Builds {
  private readonly folders = new Map<string, OutFolder | Unknown>();

  constructor(
    readonly context: PredictionContext,
    /** The GN args from the user's config and command line. */
    readonly gnArgs: GnArgs,
  ) {}

  /**
   * Returns a build's out folder, or why the build cannot be evaluated. Builders often repeat each other's builds, so
   * the result is cached.
   */
  of(spec: BuildSpec, builder: string): OutFolder | Unknown {
    const words = [spec.flags, spec.targets].map(textsOf);
    const key = JSON.stringify([spec.outFolder, spec.hostCpu, spec.onMac, words]);
    let folder = this.folders.get(key);
    if (!folder) this.folders.set(key, (folder = this.open(spec, builder)));
    return folder;
  }

  private open(spec: BuildSpec, builder: string): OutFolder | Unknown {
    if (!spec.onMac) return { reason: `${spec.name} does not run on a Mac`, at: spec.flagsAt };
    try {
      const options = this.optionsOf(spec);
      return "reason" in options
        ? this.openWithUsualArgs(spec, builder, options)
        : new OutFolder(this.context, options, spec.targets);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.context.diagnostics.addError(error, error.at.file === spec.flagsAt.file ? builder : undefined);
      return causeFromError(error);
    }
  }

  /**
   * Evaluates a build with the usual meaning of its flags, for when flutter/tools/gn cannot be followed. Returns
   * `cause` when the build files reject those args.
   */
  private openWithUsualArgs(spec: BuildSpec, builder: string, cause: Unknown): OutFolder | Unknown {
    const { diagnostics, project, checkoutFile } = this.context;
    const options = { ...this.withUserArgs(spec, usualArgs(textsOf(spec.flags))), guessed: cause };
    const open = () => new OutFolder(this.context, options, spec.targets);
    const { error } = diagnostics.withoutErrors(open);
    // A syntax error does not depend on the args, so it is still reported.
    if (error && project.parsed(`//${error.at.file.path}`) !== error) return cause;
    diagnostics.assumed.add(
      `the usual meaning of each build's flags for system, CPU and mode: ${cause.reason}`,
    );
    if (checkoutFile(GN_SCRIPT))
      diagnostics.gaps.push({ builder, question: `all GN args of ${builder}`, cause });
    return open();
  }

  /** Returns the options that flutter/tools/gn derives from the flags, with the user's args. Throws `SourceError`. */
  optionsOf(spec: Invocation): BuildOptions | Unknown {
    const given = this.context.scripts.gnArgs(spec.flags ?? [], spec.flagsAt, spec.hostCpu);
    return "reason" in given ? given : this.withUserArgs(spec, given);
  }

  private withUserArgs(spec: Invocation, given: Pick<BuildOptions, "args" | "overrides">): BuildOptions {
    const flags = textsOf(spec.flags);
    const config = this.context.loose ? configFor(given.args ?? "", flags, spec.hostCpu) : undefined;
    // An arg that the build's flags name is what distinguishes that build, so the user's value does not replace it.
    const userArgs = Object.entries(this.gnArgs).filter(
      ([name]) => !flags.some((text) => text.split(/[\s=]+/).includes(name)),
    );
    const overrides = { ...config, ...given.overrides, ...Object.fromEntries(userArgs) };
    return {
      outDir: `//${spec.outFolder}`,
      args: given.args,
      overrides,
      hostOs: "mac",
      hostCpu: spec.hostCpu,
    };
  }
}
