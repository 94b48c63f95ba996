// The checkout's scripts, evaluated and never run.
import type { FileTree } from "../../../tree/tree.js";
import type { Scripts } from "../files/scripts-interface.js";
import { PredictionCache } from "../prediction-cache.js";
import { runAction } from "./action.js";
import { openScriptCache } from "./host/script-cache.js";
import { declaredZips } from "./named-lists.js";
import { runGenerators } from "./tasks.js";

export type * from "../files/scripts-interface.js";

/** `tree` is the GN root. */
export function openScripts(tree: FileTree, memo = new PredictionCache()): Scripts {
  const scriptCache = openScriptCache(tree, memo.scripts);
  return {
    gnArgs: memo.gnArgs.for(scriptCache),
    declaredZips: (path) => declaredZips(scriptCache, path),
    runAction: (call, hostCpu, before) => runAction(scriptCache, call, hostCpu, before),
    runGenerators: (tasks, built, hostCpu, published) =>
      runGenerators(scriptCache, tasks, built, hostCpu, published),
    sources: () => scriptCache.sources(),
  };
}
