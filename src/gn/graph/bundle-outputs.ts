// `gn help create_bundle`.
import { resolved, substitute } from "../eval/outputs.js";
import { RECORD_WORK, STEP_WORK, textWork } from "../limits.js";
import type { Build, Output, Target, Walk } from "../model.js";
import { expectText, textsOf } from "../values/expect.js";
import { parseLabelPattern } from "../values/label.js";
import { withMaybe } from "../values/merge.js";
import { combine, stringValue } from "../values/text.js";
import { patternOf } from "../values/value.js";
import type { Budget } from "../values/work.js";
import { walk } from "./walk.js";

const FOLDERS = ["bundle_root_dir", "bundle_contents_dir", "bundle_resources_dir", "bundle_executable_dir"];

/** What a bundle's own variables say. Throws `SourceError`. */
function settingsOf({ variables, label, at }: Target) {
  const folders = FOLDERS.map((name) => expectText(variables.get(name) ?? stringValue("", at)));
  const filters = textsOf(variables.get("bundle_deps_filter")).map((pattern) =>
    parseLabelPattern(patternOf(pattern), label.dir),
  );
  const made = [
    ...textsOf(variables.get("post_processing_outputs") ?? variables.get("code_signing_outputs")),
  ];
  for (const name of ["post_processing_manifest", "partial_info_plist", "bundle_root_dir"]) {
    const value = variables.get(name);
    if (value) made.push(expectText(value));
  }
  return { folders, filters, made };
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

/** A transparent bundle keeps the data that is meant for its own type of product, and hands on the rest. */
function keeps(bundle: Target, data: Target): boolean {
  return !isTransparent(bundle) || productType(data) === productType(bundle);
}

/** Whether `data` is packed by `bundle`, and not by one on the way to it. */
function arrives(data: Target, bundle: Target, visited: Walk["visited"]): boolean {
  for (let on = visited.get(data)?.from; on && on !== bundle; on = visited.get(on)?.from) {
    if (isTransparent(on) && keeps(on, data)) return false;
  }
  return keeps(bundle, data);
}

/** The files of each `bundle_data` that the bundle reaches, what its scripts make, and last its root folder. */
export function bundleOutputs(bundle: Target, build: Build, budget: Budget): Output[] {
  const { label } = bundle;
  const { folders, filters, made } = settingsOf(bundle);
  const { visited } = walk(build, [bundle], (target) => {
    const deps = target.deps.filter(
      (dep) => dep.kind !== "data_deps" && dep.label?.toolchain === label.toolchain,
    );
    if (target.type !== "create_bundle" || target === bundle || isTransparent(target)) return deps;
    // One that is in doubt may be a group instead.
    return target.maybe ? deps.map((dep) => ({ ...dep, maybe: target.maybe })) : [];
  });
  budget.spend(visited.size * STEP_WORK, bundle.at);
  const outputs: Output[] = [];
  for (const [target, { maybe }] of visited) {
    if (target.type !== "bundle_data" || !arrives(target, bundle, visited)) continue;
    if (filters.some((matches) => matches?.(target.label))) continue;
    for (const { path, source } of build.outputs(target)) {
      budget.spend(RECORD_WORK + textWork(patternOf(path)), bundle.at);
      const placed = combine([path, ...folders], path.at, (template, ...dirs) =>
        substitute(template, (name) => dirs[FOLDERS.indexOf(name)]),
      );
      outputs.push({ source, path: resolved(withMaybe(placed, path.maybe ?? maybe), label.dir) });
    }
  }
  return outputs.concat(made.map((path) => ({ path: resolved(path, label.dir) })));
}
