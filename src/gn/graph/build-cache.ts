// This file reuses parsed files and evaluated builds between versions of a checkout.
import type { SourceError } from "../../model/errors.js";
import { isEnabled } from "../../model/shortcuts.js";
import { ParseCache } from "../../tree/parse-cache.js";
import type { BuildOptions } from "../model.js";
import type { ProjectFiles } from "../sources/project-files.js";
import type { ParsedFile } from "../syntax/ast.js";
import type { BuildState } from "./build.js";

/** A cache that projects share when they are opened one after another over versions of the same checkout. */
export class BuildCache {
  readonly parsed = new ParseCache<ParsedFile | SourceError>();
  /** Only the latest build of each name is kept, which bounds the memory. */
  private readonly builds = new Map<string, { readonly build: BuildState; readonly causes: unknown[] }>();

  /**
   * Returns the earlier build called `name` when nothing that it has read differs in `sources`, and a new
   * build otherwise.
   */
  build(name: string, options: BuildOptions, sources: ProjectFiles, create: () => BuildState): BuildState {
    const causes = unknownArgs(options);
    const earlier = isEnabled("builds") ? this.builds.get(name) : undefined;
    const hasSameCauses = earlier?.causes.every((cause, index) => cause === causes[index]);
    if (earlier && hasSameCauses && earlier.build.sources.moveTo(sources)) return earlier.build;
    const build = create();
    this.builds.set(name, { build, causes });
    return build;
  }
}

/** Returns a cache key for the options. The key leaves out the causes of unknown args. */
export function describeOptions({ outDir, args, overrides, hostOs, hostCpu }: BuildOptions): string {
  const given = Object.entries(overrides ?? {}).map(([name, value]) => [
    name,
    isUnknown(value) ? null : value,
  ]);
  return JSON.stringify([outDir, args, given, hostOs, hostCpu]);
}

function isUnknown(value: unknown): boolean {
  return typeof value === "object" && !Array.isArray(value);
}

function unknownArgs({ overrides = {} }: BuildOptions): unknown[] {
  return Object.values(overrides).filter(isUnknown);
}
