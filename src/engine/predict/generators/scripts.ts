// The checkout's scripts, evaluated and never run.
import type { FileTree } from "../../../tree/tree.js";
import type { Scripts } from "../files/scripts-interface.js";
import { PredictionMemo } from "../prediction-cache.js";
import { runAction } from "./action.js";
import { openShelf } from "./host/script-cache.js";
import { declaredZips } from "./named-lists.js";
import { runGenerators } from "./tasks.js";

export type * from "../files/scripts-interface.js";

/** `tree` is the GN root. */
export function openScripts(tree: FileTree, memo = new PredictionMemo()): Scripts {
  const shelf = openShelf(tree, memo.scripts);
  return {
    gnArgs: memo.gnArgs.for(shelf),
    declaredZips: (path) => declaredZips(shelf, path),
    runAction: (call, hostCpu, before) => runAction(shelf, call, hostCpu, before),
    runGenerators: (tasks, built, hostCpu, published) =>
      runGenerators(shelf, tasks, built, hostCpu, published),
    sources: () => shelf.sources(),
  };
}
