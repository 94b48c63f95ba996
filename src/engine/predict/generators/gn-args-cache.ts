// Keeps what flutter/tools/gn gave for each set of flags, for as long as the files that it read stay the same.
import { isEnabled } from "../../../model/shortcuts.js";
import { ReadLog } from "../../../tree/read-log.js";
import { resolvedKind } from "../../../tree/tree.js";
import type { Scripts } from "../files/scripts-interface.js";
import { gnArgs, type Args, type SyncedFiles } from "./gn-args.js";
import type { Shelf } from "./host/script-cache.js";

interface Results {
  readonly log: ReadLog<Shelf>;
  readonly byFlags: Map<string, Args>;
}

export class GnArgsMemo {
  private results: Results | undefined;

  /** `Scripts.gnArgs` for the checkout that `shelf` is of. */
  for(shelf: Shelf): Scripts["gnArgs"] {
    let own: Results | undefined;
    return (flags, at, hostCpu) => {
      const { log, byFlags } = (own ??= this.resultsFor(shelf));
      const key = JSON.stringify([hostCpu, flags.map(({ text }) => text)]);
      const args = byFlags.get(key) ?? gnArgs(loggedShelf(shelf, log), loggedFiles(log), flags, at, hostCpu);
      // A failure may point into the builder file, which is no part of the key.
      if (!("reason" in args) && isEnabled("gn-args")) byFlags.set(key, args);
      return args;
    };
  }

  private resultsFor(shelf: Shelf): Results {
    if (!this.results?.log.moveTo(shelf)) this.results = { log: new ReadLog(shelf), byFlags: new Map() };
    return this.results;
  }
}

function loggedShelf(shelf: Shelf, log: ReadLog<Shelf>): Shelf {
  const source = (path: string) => log.read(`source ${path}`, (it) => it.source(path), Object.is);
  return {
    ...shelf,
    source,
    script(path) {
      source(path);
      return shelf.script(path);
    },
  };
}

function loggedFiles(log: ReadLog<Shelf>): SyncedFiles {
  return {
    kind: (path) => log.read(`kind ${path}`, ({ tree }) => resolvedKind(tree, path)),
    list: (path) => log.read(`list ${path}`, ({ tree }) => tree.list(path)),
  };
}
