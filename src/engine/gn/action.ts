import { sourcePath } from "../../gn/index.js";
import type { Build, Target } from "../../gn/index.js";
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
