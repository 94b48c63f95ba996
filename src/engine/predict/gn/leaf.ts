// Describes the target behind a binary, for findings and fixes.
import { labelText } from "../../../gn/index.js";
import type { Label, Target } from "../../../gn/index.js";
import type { DepsStep, Leaf, LeafMetadata } from "../../../model/facts/archive.js";
import { BINARY_TYPES } from "../files/target-types.js";
import type { Reach } from "./reached-targets.js";

/** Describes `target` as a leaf. If `absent` is given, the leaf is that absent label, which `target` depends on. */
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
 * Returns the targets in the build files along the deps path to `target`, because metadata may be on a target that
 * nothing depends on yet. Targets that link a binary are left out, because their metadata is about their own file.
 */
function declaredBeside(reach: Reach, target: Target): Target[] {
  return reach.pathTo(target).flatMap(({ label }) => {
    const file = reach.build.targetsIn(label.dir, label.toolchain);
    return file.kind === "found" ? file.targets.filter(({ type }) => !BINARY_TYPES[type]) : [];
  });
}

/**
 * Returns the deps path to `target`. An unreached target is shown as a direct dep of the first root, which could
 * depend on it.
 */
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
