// Caches the result of flutter/tools/gn for each set of flags, for as long as the files that the script read stay
// the same.
import { isEnabled } from "../../../model/shortcuts.js";
import { ReadLog } from "../../../tree/read-log.js";
import { resolvedKind } from "../../../tree/tree.js";
import type { Scripts } from "../files/scripts-interface.js";
import { gnArgs, type Args, type SyncedFiles } from "./gn-args.js";
import type { ScriptCache } from "./host/script-cache.js";

interface Results {
  readonly log: ReadLog<ScriptCache>;
  readonly byFlags: Map<string, Args>;
}

export class GnArgsCache {
  private results: Results | undefined;

  /** Returns a cached `Scripts.gnArgs` for the checkout that `scriptCache` reads. */
  for(scriptCache: ScriptCache): Scripts["gnArgs"] {
    let own: Results | undefined;
    return (flags, at, hostCpu) => {
      const { log, byFlags } = (own ??= this.resultsFor(scriptCache));
      const key = JSON.stringify([hostCpu, flags.map(({ text }) => text)]);
      const args =
        byFlags.get(key) ?? gnArgs(loggedScriptCache(scriptCache, log), loggedFiles(log), flags, at, hostCpu);
      // A failure is not cached, because it may point into the builder file, which is not part of the key.
      if (!("reason" in args) && isEnabled("gn-args")) byFlags.set(key, args);
      return args;
    };
  }

  private resultsFor(scriptCache: ScriptCache): Results {
    if (!this.results?.log.moveTo(scriptCache))
      this.results = { log: new ReadLog(scriptCache), byFlags: new Map() };
    return this.results;
  }
}

function loggedScriptCache(scriptCache: ScriptCache, log: ReadLog<ScriptCache>): ScriptCache {
  const source = (path: string) => log.read(`source ${path}`, (it) => it.source(path), Object.is);
  return {
    ...scriptCache,
    source,
    script(path) {
      source(path);
      return scriptCache.script(path);
    },
  };
}

function loggedFiles(log: ReadLog<ScriptCache>): SyncedFiles {
  return {
    kind: (path) => log.read(`kind ${path}`, ({ tree }) => resolvedKind(tree, path)),
    list: (path) => log.read(`list ${path}`, ({ tree }) => tree.list(path)),
  };
}
