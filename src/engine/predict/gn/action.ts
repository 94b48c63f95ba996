// Works out the command that ninja runs for a GN action.
import { posix } from "node:path";
import { HOLE, patternOf, sourcePath } from "../../../gn/index.js";
import type { Build, Output, Target, Value } from "../../../gn/index.js";
import { dartOutputs } from "../files/dart-output.js";
import type { FileNode } from "../files/file-nodes.js";
import type { ActionCall } from "../files/scripts-interface.js";

/** The name that stands for `{{response_file_name}}`, in the out folder. */
export const RESPONSE_FILE = "action.rsp";

/**
 * Returns the action as it runs to make one output. Ninja fills in the name of the response file, and the source of
 * an `action_foreach`.
 */
export function expandedAction(build: Build, target: Target, { source }: Output): Target {
  const args = target.variables.get("args");
  if (args?.kind !== "list") return target;
  const values = new Map([["response_file_name", RESPONSE_FILE]]);
  if (source?.kind === "string") {
    const path = posix.relative(build.outDir, source.value);
    const { dir, base, name } = posix.parse(path);
    values
      .set("source", path)
      .set("source_dir", dir || ".")
      .set("source_file_part", base)
      .set("source_name_part", name);
  }
  const expand = (arg: Value): Value => {
    if (arg.kind !== "string" || !arg.value.includes("{{")) return arg;
    const value = arg.value.replace(/\{\{(\w+)\}\}/g, (whole, name: string) => values.get(name) ?? whole);
    if (!value.includes("{{")) return { ...arg, value };
    return {
      kind: "unknown",
      cause: { reason: `the argument ${arg.value} is not modelled`, at: arg.at },
      at: arg.at,
    };
  };
  return {
    ...target,
    variables: new Map(target.variables).set("args", { ...args, items: args.items.map(expand) }),
  };
}

/** Returns an action's response file, in which GN writes the items as escaped shell words. */
export function responseFile({ variables, at }: Target): FileNode {
  const contents = variables.get("response_file_contents");
  const items = contents?.kind === "list" ? contents.items : [];
  const words = items.flatMap((item) => (item.kind === "string" && !item.maybe ? item.value : []));
  const isKnown = contents?.kind === "list" && words.length === items.length;
  const text = words.map((word) => word.replace(/[^\w@%+=:,./-]/g, "\\$&")).join(" ");
  return {
    kind: "file",
    text: [isKnown ? { text } : { unknown: { reason: "the response file is not known", at } }],
  };
}

/** Returns the command for an `action`, or undefined when its script or its list of args is not known. */
export function actionCall(build: Build, { variables, label, at }: Target): ActionCall | undefined {
  const [script, args] = [variables.get("script"), variables.get("args")];
  if (script?.kind !== "string" || (args && args.kind !== "list")) return undefined;
  return {
    script: sourcePath(script.value, label.dir).slice("//".length),
    args: (args?.items ?? []).map((arg) => {
      if (arg.kind === "string") return arg.maybe ?? { text: arg.value, at: arg.at };
      return arg.kind === "unknown" ? arg.cause : { reason: "this argument is not a string", at: arg.at };
    }),
    cwd: build.outDir.slice("//".length),
    at,
  };
}

/**
 * Returns what a target writes at `path` if it runs Dart's compiler. Only the arguments are examined, because the
 * program is often behind a wrapper script, or in a folder that an unsynced checkout does not know.
 */
export function compiledByDart(build: Build, target: Target, path: string): FileNode | undefined {
  const args = target.variables.get("args");
  const words = (args?.kind === "list" ? args.items : []).map((arg) =>
    arg.kind === "string" || arg.kind === "unknown" ? patternOf(arg) : HOLE,
  );
  const isAtPath = (word = "") =>
    posix.basename(word.replace(/^-[^=]*=/, "")) === posix.basename(path) ||
    (word.endsWith(HOLE) && build.outputs(target).length === 1);
  return dartOutputs(words, target.at).find(({ index }) => isAtPath(words[index]))?.node;
}
