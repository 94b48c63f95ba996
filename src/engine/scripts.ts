// The checkout's scripts, evaluated and never run.
import type { FileTree } from "../tree/tree.js";
import { runAction } from "./generators/action.js";
import { declaredZips } from "./generators/named-lists.js";
import { openShelf } from "./generators/shelf.js";
import { runGenerators } from "./generators/tasks.js";
import { PredictionMemo } from "./memo.js";
import type { Scripts } from "./scripts-model.js";

export type * from "./scripts-model.js";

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
