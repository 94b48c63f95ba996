// Implements `Scripts` by evaluating the checkout's scripts, which are never really run.
import { ParseCache } from "../../../tree/parse-cache.js";
import type { FileTree } from "../../../tree/tree.js";
import type { Scripts } from "../files/scripts-interface.js";
import { runAction } from "./action.js";
import { GnArgsCache } from "./gn-args-cache.js";
import { openScriptCache, type StoredScript } from "./host/script-cache.js";
import { declaredZips } from "./named-lists.js";
import { runGenerators } from "./tasks.js";

/** `tree` is the GN root. The predictions of one job may share `caches`. */
export function openScripts(
  tree: FileTree,
  caches = { gnArgs: new GnArgsCache(), scripts: new ParseCache<StoredScript>() },
  removedFiles?: ReadonlySet<string>,
): Scripts {
  const scriptCache = openScriptCache(tree, caches.scripts, removedFiles);
  return {
    gnArgs: caches.gnArgs.for(scriptCache),
    declaredZips: (path) => declaredZips(scriptCache, path),
    runAction: (call, hostCpu, before) => runAction(scriptCache, call, hostCpu, before),
    runGenerators: (tasks, built, hostCpu, published) =>
      runGenerators(scriptCache, tasks, built, hostCpu, published),
    sources: () => scriptCache.sources(),
  };
}
