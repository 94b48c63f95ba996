// Describes the target behind a binary, for findings and fixes.
import { labelText } from "../../../gn/index.js";
import type { Label, Target } from "../../../gn/index.js";
import type { DepsStep, Leaf, LeafMetadata } from "../../../model/facts/archive.js";
import { BINARY_TYPES } from "../files/target-types.js";
import type { Reach } from "./reached-targets.js";

/** The leaf `target`, or the absent label that `target` depends on. */
export function leafOf(reach: Reach, target: Target, absent?: Label): Leaf {
  const depsPath = [...stepsTo(reach, target), ...(absent ? [{ label: labelText(absent) }] : [])];
  const { label, declaredAt } = depsPath.at(-1) as DepsStep;
  let metadata: LeafMetadata[] | undefined;
  return {
    label,
    declaredAt,
    depsPath,
    get metadata() {
      if (metadata) return metadata;
      const holders = new Set([target, ...reach.parents.keys(), ...declaredBeside(reach, target)]);
      return (metadata = [...holders].flatMap((it) => metadataOf(reach, it)));
    },
  };
}

/**
 * The targets of the build files on the way to `target`, as metadata may be on one that nothing depends on yet.
 * Those that link a binary are left out: their metadata is about their own file.
 */
function declaredBeside(reach: Reach, target: Target): Target[] {
  return reach.pathTo(target).flatMap(({ label }) => {
    const file = reach.build.targetsIn(label.dir, label.toolchain);
    return file.kind === "found" ? file.targets.filter(({ type }) => !BINARY_TYPES[type]) : [];
  });
}

/** A target that is not reached is given as one step from the first root, which could depend on it. */
function stepsTo(reach: Reach, target: Target): DepsStep[] {
  const [root = target] = reach.parents.keys();
  const path = reach.parents.has(target) ? reach.pathTo(target) : [root, target];
  const host = reach.build.variable("host_toolchain");
  return path.map(({ label, at, calls, variables }) => {
    const isHost = host?.kind === "string" && host.value === label.toolchain;
    const [visibility, testonly] = [variables.get("visibility"), variables.get("testonly")];
    const isPublic =
      visibility?.kind === "list" && visibility.items.some((it) => it.kind === "string" && it.value === "*");
    return {
      label: labelText(label),
      declaredAt: at,
      templates: calls.slice(1).map(({ file }) => file.path),
      toolchain:
        label.toolchain === path[0]?.label.toolchain
          ? undefined
          : isHost
            ? "$host_toolchain"
            : label.toolchain,
      restricted: (visibility && !isPublic) || (testonly?.kind === "boolean" && testonly.value),
    };
  });
}

function metadataOf(reach: Reach, target: Target): LeafMetadata[] {
  const metadata = target.variables.get("metadata");
  if (metadata?.kind !== "scope") return [];
  const holder = { target: labelText(target.label), depsPath: stepsTo(reach, target) };
  return [...metadata.members].flatMap(([key, list]) =>
    (list.kind === "list" ? list.items : []).flatMap((item) =>
      item.kind === "string" ? { ...holder, key, value: item.value, at: item.at } : [],
    ),
  );
}
