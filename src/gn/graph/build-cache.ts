import type { SourceError } from "../../model/errors.js";
import { isEnabled } from "../../model/shortcuts.js";
import { ParseCache } from "../../tree/parse-cache.js";
import type { BuildOptions } from "../model.js";
import type { Sources } from "../sources/project-files.js";
import type { ParsedFile } from "../syntax/ast.js";
import type { BuildState } from "./build.js";

/** What the projects that are opened one after another over versions of a checkout can share. */
export class BuildCache {
  readonly parsed = new ParseCache<ParsedFile | SourceError>();
  /** Only the latest build of each name is kept, which bounds the memory. */
  private readonly builds = new Map<string, { readonly build: BuildState; readonly causes: unknown[] }>();

  /** The earlier build called `name` if it has read nothing that differs in `sources`, and else a new one. */
  build(name: string, options: BuildOptions, sources: Sources, create: () => BuildState): BuildState {
    const causes = unknownArgs(options);
    const earlier = isEnabled("builds") ? this.builds.get(name) : undefined;
    const hasSameCauses = earlier?.causes.every((cause, index) => cause === causes[index]);
    if (earlier && hasSameCauses && earlier.build.sources.moveTo(sources)) return earlier.build;
    const build = create();
    this.builds.set(name, { build, causes });
    return build;
  }
}

/** A text that is the same for the same options, apart from the causes of their unknown args. */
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
