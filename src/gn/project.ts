import type { SourceError } from "../model/errors.js";
import type { FileTree } from "../tree/tree.js";
import { BuildState } from "./build.js";
import { GnMemo } from "./memo.js";
import type { Project } from "./model.js";
import { LOOSE_SETTINGS, readSettings } from "./settings.js";
import type { Settings } from "./settings.js";
import { Sources } from "./sources.js";
import type { Toolchain } from "./toolchain.js";

function projectOf(sources: Sources, settingsOf: (toolchain: Toolchain) => Settings): Project {
  const errors = new Map<string, SourceError>();
  const report = (error: SourceError) => {
    const key = `${error.at.file.path}:${error.at.start}:${error.message}`;
    if (!errors.has(key)) errors.set(key, error);
  };
  return {
    build: (options) => new BuildState(sources, options, settingsOf, report),
    parsed: (path) => sources.parsed(path),
    sources: () => sources.files(),
    errors: () => [...errors.values()],
  };
}

/** `tree` is the GN root. A broken `.gn` shows as a failed lookup of every target. */
export function openProject(tree: FileTree, memo = new GnMemo()): Project {
  const sources = new Sources(tree, memo);
  let settings: Settings | undefined;
  return projectOf(sources, (toolchain) => {
    settings ??= readSettings(sources.parsed("//.gn"), toolchain);
    sources.secondary = settings.secondarySource;
    return settings;
  });
}

/** No `.gn` and no build config: a build's args and overrides are its starting variables. */
export function openLooseProject(tree: FileTree, memo = new GnMemo()): Project {
  return projectOf(new Sources(tree, memo), () => LOOSE_SETTINGS);
}
