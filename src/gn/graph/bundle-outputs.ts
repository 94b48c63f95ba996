// This file computes the outputs of a `create_bundle` target (`gn help create_bundle`).
import { resolvePath, substitute } from "../eval/outputs.js";
import { RECORD_WORK, STEP_WORK, textWork } from "../limits.js";
import type { Build, Output, Target, Walk } from "../model.js";
import { expectText, textsOf } from "../values/expect.js";
import { parseLabelPattern } from "../values/label.js";
import { withMaybe } from "../values/merge.js";
import { combine, stringValue } from "../values/text.js";
import { patternOf } from "../values/value.js";
import type { WorkCounter } from "../values/work.js";
import { walk } from "./walk.js";

const FOLDERS = ["bundle_root_dir", "bundle_contents_dir", "bundle_resources_dir", "bundle_executable_dir"];

/** Reads a bundle's own variables. Throws `SourceError` when one has the wrong type. */
function settingsOf({ variables, label, at }: Target) {
  const folders = FOLDERS.map((name) => expectText(variables.get(name) ?? stringValue("", at)));
  const filters = textsOf(variables.get("bundle_deps_filter")).map((pattern) =>
    parseLabelPattern(patternOf(pattern), label.dir),
  );
  const producedPaths = [
    ...textsOf(variables.get("post_processing_outputs") ?? variables.get("code_signing_outputs")),
  ];
  for (const name of ["post_processing_manifest", "partial_info_plist", "bundle_root_dir"]) {
    const value = variables.get(name);
    if (value) producedPaths.push(expectText(value));
  }
  return { folders, filters, producedPaths };
}

export function checkBundle(bundle: Target): void {
  settingsOf(bundle);
}

function isTransparent({ variables }: Target): boolean {
  const transparent = variables.get("transparent");
  return transparent?.kind === "boolean" && transparent.value;
}

function productType({ variables }: Target): string {
  const type = variables.get("product_type");
  return type?.kind === "string" ? type.value : "";
}

/**
 * Tells whether a bundle keeps a `bundle_data`. A transparent bundle keeps only the data for its own product
 * type, and passes the rest to the bundles that depend on it.
 */
function keepsData(bundle: Target, data: Target): boolean {
  return !isTransparent(bundle) || productType(data) === productType(bundle);
}

/**
 * Tells whether `data` is packed by `bundle`, and not by another bundle on the dependency path between them.
 */
function isPackedBy(data: Target, bundle: Target, visited: Walk["visited"]): boolean {
  for (
    let ancestor = visited.get(data)?.from;
    ancestor && ancestor !== bundle;
    ancestor = visited.get(ancestor)?.from
  ) {
    if (isTransparent(ancestor) && keepsData(ancestor, data)) return false;
  }
  return keepsData(bundle, data);
}

/**
 * Returns the files of each `bundle_data` that the bundle reaches, then the outputs of its scripts, and last
 * its root folder.
 */
export function bundleOutputs(bundle: Target, build: Build, work: WorkCounter): Output[] {
  const { label } = bundle;
  const { folders, filters, producedPaths } = settingsOf(bundle);
  const { visited } = walk(build, [bundle], (target) => {
    const deps = target.deps.filter(
      (dep) => dep.kind !== "data_deps" && dep.label?.toolchain === label.toolchain,
    );
    if (target.type !== "create_bundle" || target === bundle || isTransparent(target)) return deps;
    // A conditional bundle may be a group in the other branch, so its deps are followed as conditional deps.
    return target.maybe ? deps.map((dep) => ({ ...dep, maybe: target.maybe })) : [];
  });
  work.add(visited.size * STEP_WORK, bundle.at);
  const outputs: Output[] = [];
  for (const [target, { maybe }] of visited) {
    if (target.type !== "bundle_data" || !isPackedBy(target, bundle, visited)) continue;
    if (filters.some((matches) => matches?.(target.label))) continue;
    for (const { path, source } of build.outputs(target)) {
      work.add(RECORD_WORK + textWork(patternOf(path)), bundle.at);
      const placed = combine([path, ...folders], path.at, (template, ...dirs) =>
        substitute(template, (name) => dirs[FOLDERS.indexOf(name)]),
      );
      outputs.push({ source, path: resolvePath(withMaybe(placed, path.maybe ?? maybe), label.dir) });
    }
  }
  return outputs.concat(producedPaths.map((path) => ({ path: resolvePath(path, label.dir) })));
}
