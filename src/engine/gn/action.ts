import { posix } from "node:path";
import { HOLE, patternOf, sourcePath } from "../../gn/index.js";
import type { Build, Target } from "../../gn/index.js";
import { dartOutputs } from "../dart-output.js";
import type { FileNode } from "../files.js";
import type { ActionCall } from "../scripts-model.js";

/** The command that ninja runs for an `action`, when its script and its list of args are known. */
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
 * What a target writes at `path` if it runs Dart's compiler. The arguments alone tell: the program is often behind
 * a wrapper script, or in a folder that a bare checkout does not know.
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
