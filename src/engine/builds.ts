// From a build's flags to its out folder.
import type { BuildOptions } from "../gn/index.js";
import type { GnArgValue } from "../model/config.js";
import { SourceError } from "../model/errors.js";
import type { Unknown } from "../model/source.js";
import type { BuildSpec } from "./builders.js";
import { OutFolder, type Workshop } from "./gn/out-folder.js";
import { hiddenBy } from "./ledger.js";

export type GnArgs = Readonly<Record<string, GnArgValue>>;

export class Builds {
  private readonly folders = new Map<string, OutFolder | Unknown>();

  constructor(
    readonly workshop: Workshop,
    /** The user's own. */
    readonly gnArgs: GnArgs,
  ) {}

  /** Builders often repeat each other's builds, which are then evaluated once. Else why it cannot be evaluated. */
  of(spec: BuildSpec, builder: string): OutFolder | Unknown {
    const words = [spec.flags ?? [], spec.targets].map((list) => list.map(({ text }) => text));
    const key = JSON.stringify([spec.outFolder, spec.hostCpu, spec.onMac, words]);
    let folder = this.folders.get(key);
    if (!folder) this.folders.set(key, (folder = this.open(spec, builder)));
    return folder;
  }

  private open(spec: BuildSpec, builder: string): OutFolder | Unknown {
    if (!spec.onMac) return { reason: `${spec.name} does not run on a Mac`, at: spec.flagsAt };
    try {
      const options = this.optionsOf(spec);
      return "reason" in options ? options : new OutFolder(this.workshop, options, spec.targets);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.workshop.ledger.fail(error, error.at.file === spec.flagsAt.file ? builder : undefined);
      return hiddenBy(error);
    }
  }

  /** Throws `SourceError`. */
  optionsOf(spec: Pick<BuildSpec, "flags" | "flagsAt" | "hostCpu" | "outFolder">): BuildOptions | Unknown {
    const flags = spec.flags ?? [];
    const given = this.workshop.scripts.gnArgs(flags, spec.flagsAt, spec.hostCpu);
    if ("reason" in given) return given;
    // A value that a builder spells out is what sets that build apart, so the user's does not replace it.
    const users = Object.entries(this.gnArgs).filter(
      ([name]) => !flags.some(({ text }) => text.split(/[\s=]+/).includes(name)),
    );
    const overrides = { ...given.overrides, ...Object.fromEntries(users) };
    return {
      outDir: `//${spec.outFolder}`,
      args: given.args,
      overrides,
      hostOs: "mac",
      hostCpu: spec.hostCpu,
    };
  }
}
