// This file computes the data that a `generated_file` writes (`gn help generated_file`, `gn help
// metadata_collection`).
import { SourceError } from "../../model/errors.js";
import { caught } from "../errors.js";
import { RECORD_WORK, STEP_WORK } from "../limits.js";
import type { Build, Collected, Dep, Generated, Target } from "../model.js";
import { uncertaintyIn } from "../values/compare.js";
import { expectText, itemsOf, textsOf } from "../values/expect.js";
import { labelText } from "../values/label.js";
import { alternatives, asConditional, mergeValues, withMaybe } from "../values/merge.js";
import { joinPath, namesFolder, relativePath, sourcePath } from "../values/path.js";
import { checkConversion } from "../values/print.js";
import { combine, isText, oneOf, stringValue, unknownValue } from "../values/text.js";
import { patternOf } from "../values/value.js";
import type { Text, Value } from "../values/value.js";
import type { WorkCounter } from "../values/work.js";
import { walk } from "./walk.js";

/**
 * The variables with which the newest gn extends a walk beyond the deps. The data that they add is treated as
 * unknown.
 */
const UNFOLLOWED_WALK_VARIABLES = ["walk_deps", "dep_keys", "collect_validations_metadata"];

/** Returns a target's metadata list for a key, or an unknown value when the target may have such a list. */
function metadataList(target: Target, key: string): Value | undefined {
  const metadata = target.variables.get("metadata");
  const open =
    metadata?.kind === "scope" ? metadata.open : metadata?.kind === "unknown" ? metadata.cause : target.open;
  const list = metadata?.kind === "scope" ? metadata.members.get(key) : undefined;
  return list ?? (open && unknownValue(open, metadata?.at ?? target.at));
}

/**
 * Returns the deps that a walk follows from a target. A target that has one of the walk keys lists those deps
 * under the key.
 */
function depsToWalk(target: Target, walkKeys: readonly Text[], build: Build): readonly Dep[] {
  const lists = walkKeys.flatMap((key) => {
    const list = key.kind === "string" ? metadataList(target, key.value) : key;
    return !list ? [] : key.maybe ? mergeValues(list, undefined, key.maybe) : list;
  });
  if (lists.length === 0) return target.deps;
  const deps: Dep[] = [];
  const addAll = (maybe: Dep["maybe"]) => {
    for (const dep of target.deps) deps.push({ ...dep, maybe: dep.maybe ?? maybe });
  };
  const byLabel = new Map(target.deps.map((dep) => [dep.label && labelText(dep.label, true), dep]));
  for (const next of lists.flatMap((list) => textsOf(list))) {
    if (next.kind === "unknown" || next.value === "") {
      addAll(next.maybe ?? uncertaintyIn(next));
      continue;
    }
    const label = build.label(next.value, target.label.dir);
    const toolchain = next.value.includes("(") ? label?.toolchain : target.label.toolchain;
    const dep = label && byLabel.get(labelText({ ...label, toolchain: toolchain ?? "" }, true));
    if (dep) deps.push({ ...dep, maybe: dep.maybe ?? next.maybe });
    else if (!next.maybe && !byLabel.has(undefined)) {
      throw new SourceError(
        `the walk key "${next.value}" is not a dep of ${labelText(target.label)}`,
        next.at,
      );
    }
  }
  // When every walk key is conditional, the target may have none, and the walk then follows every dep.
  if (lists.every((list) => list.maybe)) addAll(lists[0]?.maybe);
  return deps;
}

/**
 * Returns the folder to rebase paths onto. When `rebase` is conditional, the option `""` stands for not
 * rebasing.
 */
function rebaseOf({ variables, label, at }: Target): Text | undefined {
  const given = variables.get("rebase");
  if (!given) return undefined;
  const folder = combine([expectText(given)], at, (text) => text && sourcePath(text, label.dir));
  return given.maybe ? oneOf([folder, stringValue("", at)], given.maybe, at) : folder;
}

function rebased(value: Value, from: string, to: Text): Value {
  if (value.kind === "list") return { ...value, items: value.items.map((item) => rebased(item, from, to)) };
  if (value.kind === "scope") {
    return {
      ...value,
      members: new Map([...value.members].map(([name, x]) => [name, rebased(x, from, to)])),
    };
  }
  if (!isText(value) || (value.kind === "unknown" && value.pattern === undefined)) return value;
  const path = combine([value, to], value.at, (text, dir) => {
    if (dir === "") return text;
    const relative = relativePath(sourcePath(text, from), dir);
    return namesFolder(text) ? joinPath(relative, "") : relative;
  });
  return withMaybe(path, value.maybe);
}

/**
 * Collects the data of a `generated_file` target. Throws `SourceError` when the target's variables are
 * invalid.
 */
export function generate(collector: Target, build: Build, work: WorkCounter): Generated {
  const { variables, at } = collector;
  const conversionValue = variables.get("output_conversion");
  const conversion = conversionValue?.kind === "string" ? conversionValue.value : "";
  const uncertainty =
    conversionValue && (conversionValue.maybe ?? uncertaintyIn(expectText(conversionValue)));
  const finish = (value: Value) => {
    work.addValue(value, at);
    checkConversion(value, conversion, conversionValue?.at ?? at);
    return { conversion, value: uncertainty ? unknownValue(uncertainty, at) : value };
  };

  const contents = variables.get("contents");
  const keys = textsOf(variables.get("data_keys")).flatMap(alternatives);
  if (contents && keys.length === 0) return { ...EMPTY_COLLECTION, ...finish(contents) };
  if (!variables.has("data_keys")) {
    if (collector.open) return { ...EMPTY_COLLECTION, ...finish(unknownValue(collector.open, at)) };
    throw new SourceError("a generated_file needs either contents or data_keys", at);
  }
  if (contents && !contents.maybe)
    throw new SourceError("a generated_file cannot have both contents and data_keys", at);

  const walkKeys = textsOf(variables.get("walk_keys")).filter((key) => patternOf(key) !== "");
  const base = rebaseOf(collector);
  const walkKeyErrors: SourceError[] = [];
  const { visited, gaps, order, errors } = walk(build, [collector], (target) => {
    work.add(STEP_WORK + target.deps.length + keys.length + walkKeys.length, at);
    if (target === collector || walkKeys.length === 0) return target.deps;
    const deps = caught(() => depsToWalk(target, walkKeys, build));
    if (!(deps instanceof SourceError)) return deps;
    if (!collector.maybe && !target.maybe && !target.absentTemplate) walkKeyErrors.push(deps);
    return target.deps;
  });

  const collected: Collected[] = [];
  for (const target of order) {
    if (target === collector) continue;
    for (const key of keys) {
      const list = key.kind === "string" ? metadataList(target, key.value) : undefined;
      if (!list) continue;
      work.addValue(list, target.at);
      work.add(itemsOf(list).length * RECORD_WORK, target.at);
      const maybe = key.maybe ?? visited.get(target)?.maybe;
      for (const item of itemsOf(list)) {
        const value = asConditional(base ? rebased(item, target.label.dir, base) : item, maybe);
        collected.push({ value, key: patternOf(key), target });
      }
    }
  }
  const unknownKeys = keys.flatMap((key) =>
    key.kind === "unknown" ? [unknownValue(key.cause, key.at)] : [],
  );
  for (const name of UNFOLLOWED_WALK_VARIABLES) {
    const value = variables.get(name);
    if (value) unknownKeys.push(unknownValue({ reason: `${name} is not followed`, at: value.at }, value.at));
  }
  const literal = contents?.kind === "list" ? contents.items : contents ? [contents] : [];
  const items = [...collected.map(({ value }) => value), ...unknownKeys, ...literal];
  const dataKeys = keys.flatMap((key) => (key.kind === "string" ? [key.value] : []));
  const walked = { visited, gaps, errors: [...errors, ...walkKeyErrors] };
  return { ...walked, collected, dataKeys, ...finish({ kind: "list", items, at }) };
}

export const EMPTY_COLLECTION: Omit<Generated, "value" | "conversion"> = {
  visited: new Map(),
  gaps: [],
  errors: [],
  dataKeys: [],
  collected: [],
};
