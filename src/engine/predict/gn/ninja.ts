// Resolves the names that a builder gives to ninja into GN targets.
import { patternOf } from "../../../gn/index.js";
import type { Build, Lookup, NoTarget, Target } from "../../../gn/index.js";
import type { JsonString } from "../../builders/builder-file.js";

export interface Roots {
  readonly targets: readonly Target[];
  /** The names that match no target. `name` is undefined for ninja's default target. */
  readonly misses: readonly { readonly name: JsonString | undefined; readonly why: NoTarget }[];
}

export function ninjaRoots(build: Build, names: readonly JsonString[]): Roots {
  if (names.length === 0) {
    const all = defaultTargets(build);
    return all.kind === "found"
      ? { targets: all.targets, misses: [] }
      : { targets: [], misses: [{ name: undefined, why: all }] };
  }
  const found = names.map((name) => ({ name, lookup: lookUp(build, name.text) }));
  return {
    targets: found.flatMap(({ lookup }) => (lookup.kind === "found" ? lookup.target : [])),
    misses: found.flatMap(({ name, lookup }) => (lookup.kind === "found" ? [] : { name, why: lookup })),
  };
}

/** Returns `//:default` if it is declared, and otherwise every target of the root build file. */
function defaultTargets(build: Build): ReturnType<Build["targetsIn"]> {
  const root = build.targetsIn("//");
  const chosen =
    root.kind === "found" ? root.targets.find(({ label }) => label.name === "default") : undefined;
  return chosen ? { kind: "found", targets: [chosen] } : root;
}

/**
 * Tries the name as a label without its `//`, then as an output's path, then as a target's bare name. See `gn help
 * ninja_rules`.
 */
function lookUp(build: Build, name: string): Lookup {
  const label = build.label(name);
  const byLabel: Lookup = label ? build.target(label) : { kind: "missing" };
  if (byLabel.kind === "found" || byLabel.kind === "failed" || name.includes(":")) return byLabel;

  const root = build.targetsIn("//");
  const all = root.kind === "found" ? [...build.closure(root.targets).visited.keys()] : [];
  const target =
    all.find((it) => build.outputs(it).some(({ path }) => patternOf(path) === `${build.outDir}/${name}`)) ??
    all.find((it) => it.label.name === name);
  return target ? { kind: "found", target } : byLabel;
}
