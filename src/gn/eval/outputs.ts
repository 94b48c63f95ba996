// This file computes the outputs that a target declares in `outputs`, with the placeholders of `gn help
// source_expansion`.
import { SourceError } from "../../model/errors.js";
import { RECORD_WORK, textWork } from "../limits.js";
import type { Output } from "../model.js";
import { textsOf } from "../values/expect.js";
import { withMaybe } from "../values/merge.js";
import {
  dirOf,
  dirText,
  fileOf,
  outputDirFor,
  relativePath,
  sourcePath,
  splitExtension,
} from "../values/path.js";
import type { OutDirs } from "../values/path.js";
import { combine, unknownValue } from "../values/text.js";
import { patternOf } from "../values/value.js";
import type { Text } from "../values/value.js";
import type { Declaration } from "./file-run.js";
import type { Toolchain } from "./toolchain.js";

/** Replaces each `{{name}}` that `valueOf` has a value for. */
export function substitute(template: string, valueOf: (name: string) => string | undefined): string {
  return template.replace(/\{\{(\w+)\}\}/g, (whole, name: string) => valueOf(name) ?? whole);
}

export function resolvePath(path: Text, dir: string): Text {
  if (path.kind === "string") {
    const value = sourcePath(path.value, dir);
    return value === path.value ? path : { ...path, value };
  }
  if (path.pattern === undefined) return path;
  return withMaybe(
    combine([path], path.at, (text) => sourcePath(text, dir)),
    path.maybe,
  );
}

const SOURCE_PARTS = new Map<string, (source: string, dir: string, dirs: OutDirs) => string>([
  ["source", (source) => source],
  ["source_file_part", fileOf],
  ["source_name_part", (source) => splitExtension(source)[0]],
  ["source_dir", (source) => dirText(dirOf(source))],
  [
    "source_root_relative_dir",
    (source) => (source.startsWith("//") ? relativePath(dirOf(source), "//") : dirOf(source)),
  ],
  ["source_gen_dir", (source, _, dirs) => outputDirFor(dirs, "gen", dirOf(source))],
  ["source_out_dir", (source, _, dirs) => outputDirFor(dirs, "obj", dirOf(source))],
  ["source_target_relative", (source, dir) => relativePath(source, dir)],
]);

/** Expands each template for each source, in gn's order. The resulting paths are not yet resolved. */
export function expandSources(
  sources: readonly Text[],
  templates: readonly Text[],
  dir: string,
  toolchain: Toolchain,
): Output[] {
  const { work } = toolchain.build;
  return sources.flatMap((written) => {
    const source = resolvePath(written, dir);
    return templates.map((template) => {
      const path = combine([template, source], template.at, (text, file) =>
        substitute(text, (name) => {
          const part = SOURCE_PARTS.get(name)?.(file, dir, toolchain);
          if (part === undefined && !name.startsWith("bundle_")) {
            throw new SourceError(`{{${name}}} cannot be used here`, template.at);
          }
          work.add(textWork(part ?? ""), template.at);
          return part;
        }),
      );
      work.add(RECORD_WORK + textWork(patternOf(template)) + textWork(patternOf(source)), template.at);
      // An unknown source may stand for any number of files, so its output is conditional.
      const many = path.kind === "unknown" && source.kind === "unknown" && source.pattern === undefined;
      return {
        source,
        path: withMaybe(path, template.maybe ?? source.maybe ?? (many ? source.cause : undefined)),
      };
    });
  });
}

const PER_SOURCE = new Set(["copy", "action_foreach", "bundle_data"]);
/**
 * Outputs are cached, because templates request them several times and the target's lookup requests them
 * again.
 */
const outputsByVariables = new WeakMap<Declaration["variables"], readonly Output[]>();

/**
 * Returns a target's declared outputs, or undefined when its type has no `outputs`. The outputs of a
 * `bundle_data` keep their `{{bundle_*}}` placeholders.
 */
export function declaredOutputs(
  target: Declaration,
  dir: string,
  toolchain: Toolchain,
): readonly Output[] | undefined {
  const { type, variables, absentTemplate } = target;
  if (!PER_SOURCE.has(type) && type !== "action" && type !== "generated_file" && !absentTemplate)
    return undefined;
  let outputs = outputsByVariables.get(variables);
  if (!outputs) outputsByVariables.set(variables, (outputs = findOutputs(target, dir, toolchain)));
  return outputs;
}

function findOutputs(target: Declaration, dir: string, toolchain: Toolchain): Output[] {
  const { type, variables, open } = target;
  const perSource = PER_SOURCE.has(type);
  const list = (name: string) => textsOf(variables.get(name) ?? (open && unknownValue(open, target.at)));
  const outputs = perSource
    ? expandSources(list("sources"), list("outputs"), dir, toolchain)
    : list("outputs").map((path) => ({ path }));
  if (!perSource) toolchain.build.work.add(outputs.length * RECORD_WORK, target.at);
  return type === "bundle_data"
    ? outputs
    : outputs.map((output) => ({ ...output, path: resolvePath(output.path, dir) }));
}
