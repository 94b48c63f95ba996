// This file implements the built-in functions for paths and labels.
import { SourceError } from "../../../model/errors.js";
import type { Span } from "../../../model/source.js";
import type { Call } from "../../syntax/ast.js";
import { expectText, textsOf } from "../../values/expect.js";
import { labelText, parseLabelPattern } from "../../values/label.js";
import type { Label } from "../../values/label.js";
import { withMaybe } from "../../values/merge.js";
import { truthValue } from "../../values/operators.js";
import {
  dirOf,
  dirText,
  fileOf,
  joinPath,
  outputDirFor,
  namesFolder,
  relativePath,
  sourcePath,
  splitExtension,
  systemPath,
} from "../../values/path.js";
import type { OutDirs } from "../../values/path.js";
import { combine, stringValue, unknownValue } from "../../values/text.js";
import { patternOf } from "../../values/value.js";
import type { Text, Value } from "../../values/value.js";
import type { FileRun } from "../file-run.js";
import { declaredOutputs, expandSources } from "../outputs.js";
import { isLinked } from "../target-types.js";
import { lookUpChoice } from "./built-in.js";
import type { BuiltIns, CallSite } from "./built-in.js";
import { filter, matchesAny, takesAndCounts } from "./strings.js";
import type { Matcher } from "./strings.js";

/** Applies a function to a path, or to each path of a list. */
function eachPath(
  input: Value,
  { node }: CallSite,
  others: readonly Text[],
  compute: (...strings: string[]) => string,
): Value {
  if (input.kind !== "list") return onePath(expectText(input, node.head), others, node, compute);
  // Each item keeps its own position, which is more precise than the position of the call.
  const items = textsOf(input, node.head).map((path) => onePath(path, others, path.at, compute));
  return { kind: "list", items, at: node };
}

function onePath(
  path: Text,
  others: readonly Text[],
  at: Span,
  compute: (...strings: string[]) => string,
): Text {
  // A wholly unknown value may be a list, so it must not be turned into a string.
  if (path.kind === "unknown" && path.pattern === undefined) return path;
  const result = combine([path, ...others], at, compute);
  return result.maybe === path.maybe ? result : withMaybe(result, path.maybe);
}

/** Resolves a folder argument of `rebase_path`. Returns `unset` when the argument is omitted or empty. */
function baseOf(base: Value | undefined, unset: string, { node, run }: CallSite): Text {
  if (!base) return stringValue(unset, node);
  const resolve = (text: string) => (text === "" ? unset : sourcePath(text, run.dir));
  return combine([expectText(base, node.head)], node, resolve);
}

function rebasePath(site: CallSite, input: Value, newBase?: Value, currentBase?: Value): Value {
  const { node, run } = site;
  // Most calls pass one known path and no current base, so that case has a fast path.
  if (input.kind === "string" && !input.maybe && !currentBase && (!newBase || newBase.kind === "string")) {
    const to = newBase?.value ? sourcePath(newBase.value, run.dir) : "";
    return stringValue(rebased(input.value, to, run.dir, node), node);
  }
  const bases = [baseOf(newBase, "", site), baseOf(currentBase, run.dir, site)];
  return eachPath(input, site, bases, (path, to, from) => rebased(path, to, from, node));
}

function rebased(path: string, to: string, from: string, node: Call): string {
  if (path === "") throw new SourceError("rebase_path() cannot take an empty path", node.head);
  const absolute = sourcePath(path, from);
  const result = to === "" ? systemPath(absolute) : relativePath(absolute, to);
  return path.endsWith("/") ? joinPath(result, "") : result;
}

function folderOf(path: string, run: FileRun): string {
  const absolute = sourcePath(path, run.dir);
  return namesFolder(path) ? absolute : dirOf(absolute);
}

const PATH_INFO: Readonly<Record<string, (path: string, run: FileRun) => string>> = {
  file: fileOf,
  name: (path) => splitExtension(path)[0],
  extension: (path) => splitExtension(path)[1],
  dir: (path) => dirText(dirOf(path)) || ".",
  out_dir: (path, run) => outputDirFor(run.toolchain, "obj", folderOf(path, run)),
  gen_dir: (path, run) => outputDirFor(run.toolchain, "gen", folderOf(path, run)),
  abspath: (path, run) =>
    namesFolder(path) ? joinPath(sourcePath(path, run.dir), "") : sourcePath(path, run.dir),
};

function getPathInfo(site: CallSite, input: Value, what: Value): Value {
  if (what.kind === "unknown") return unknownValue(what.cause, site.node);
  const info = lookUpChoice(PATH_INFO, what, site);
  return eachPath(input, site, [], (path) => {
    if (path === "") throw new SourceError("get_path_info() cannot take an empty path", site.node.head);
    return info(path, site.run);
  });
}

function labelAt(text: string, { node, run }: CallSite): Label {
  const label = run.toolchain.build.parseLabel(text, run.dir, run.toolchain.label);
  if (!label) throw new SourceError(`"${text}" is not a valid label`, node.head);
  return label;
}

const LABEL_INFO: Readonly<Record<string, (label: Label, dirs: OutDirs) => string>> = {
  name: (label) => label.name,
  dir: (label) => dirText(label.dir),
  target_gen_dir: (label, dirs) => outputDirFor(dirs, "gen", label.dir),
  target_out_dir: (label, dirs) => outputDirFor(dirs, "obj", label.dir),
  root_gen_dir: (_, dirs) => joinPath(dirs.rootOutDir, "gen"),
  root_out_dir: (_, dirs) => dirs.rootOutDir,
  label_no_toolchain: (label) => labelText(label),
  label_with_toolchain: (label) => labelText(label, true),
  toolchain: (label) => label.toolchain,
};

function getLabelInfo(site: CallSite, input: Value, what: Value): Value {
  const { node, run } = site;
  if (what.kind === "unknown") return unknownValue(what.cause, node);
  const info = lookUpChoice(LABEL_INFO, what, site);
  const { build } = run.toolchain;
  return combine([expectText(input, node.head)], node, (text) => {
    const label = labelAt(text, site);
    return info(label, { rootOutDir: build.outDirOf(label.toolchain), buildDir: build.outDir });
  });
}

const matchesLabel: Matcher = (pattern, text, site) => {
  const matches = parseLabelPattern(patternOf(pattern), site.run.dir);
  if (!matches) throw new SourceError(`"${patternOf(pattern)}" is not a valid label pattern`, pattern.at);
  return matches(labelAt(patternOf(text), site));
};

function getTargetOutputs(site: CallSite, input: Value): Value {
  const { node, run } = site;
  const text = expectText(input, node.head);
  if (text.kind === "unknown") return unknownValue(text.cause, node);
  const label = labelAt(text.value, site);
  const target = label.dir === run.dir ? run.declared.find(label.name) : undefined;
  if (!target) {
    const cause = run.mayDeclare(label.name);
    if (cause) return unknownValue(cause, node);
    throw new SourceError(`${labelText(label)} is not declared earlier in this file`, node.head);
  }
  if (target.absentTemplate) return unknownValue(target.absentTemplate, node);
  if (isLinked(target.type)) {
    throw new SourceError(`get_target_outputs() cannot take a target of type ${target.type}`, node.head);
  }
  const stamp = `${outputDirFor(run.toolchain, "obj", run.dir)}/${label.name}.stamp`;
  const outputs = target.type === "bundle_data" ? undefined : declaredOutputs(target, run.dir, run.toolchain);
  return { kind: "list", items: outputs?.map(({ path }) => path) ?? [stringValue(stamp, node)], at: node };
}

function processFileTemplate({ node, run }: CallSite, sources: Value, template: Value): Value {
  const templates = template.kind === "string" ? [template] : textsOf(template, node.head);
  const outputs = expandSources(textsOf(sources, node.head), templates, run.dir, run.toolchain);
  return { kind: "list", items: outputs.map(({ path }) => path), at: node };
}

export const PATH_FUNCTIONS: BuiltIns = {
  filter_labels_exclude: filter(false, matchesLabel),
  filter_labels_include: filter(true, matchesLabel),
  get_label_info: takesAndCounts(2, 2, getLabelInfo),
  get_path_info: takesAndCounts(2, 2, getPathInfo),
  get_target_outputs: takesAndCounts(1, 1, getTargetOutputs),
  label_matches: takesAndCounts(2, 2, (site, label, patterns) => {
    const { node } = site;
    return truthValue(
      matchesAny(expectText(label, node.head), textsOf(patterns, node.head), matchesLabel, site),
      node,
    );
  }),
  process_file_template: takesAndCounts(2, 2, processFileTemplate),
  rebase_path: takesAndCounts(1, 3, rebasePath),
};
