import type { FileTree } from "../../tree/tree.js";
import type { Project } from "../model.js";
import { Sources } from "../sources/project-files.js";
import { describeOptions, BuildCache } from "./build-cache.js";
import { BuildState } from "./build.js";

function projectOf(tree: FileTree, memo: BuildCache, loose: boolean): Project {
  const sources = new Sources(tree, memo.parsed);
  const counts = new Map<string, number>();
  return {
    build(options) {
      // Two builds with the same options stay apart, as each has loaded only the files that it needs.
      const description = describeOptions(options);
      const count = counts.get(description) ?? 0;
      counts.set(description, count + 1);
      const create = () => new BuildState(sources, options, loose);
      return memo.build(`${loose} ${count} ${description}`, options, sources, create);
    },
    parsed: (path) => sources.parsed(path),
    sources: () => sources.files(),
  };
}

/** `tree` is the GN root. A broken `.gn` shows as a failed lookup of every target. */
export function openProject(tree: FileTree, memo = new BuildCache()): Project {
  return projectOf(tree, memo, false);
}

/** No `.gn` and no build config: a build's args and overrides are its starting variables. */
export function openLooseProject(tree: FileTree, memo = new BuildCache()): Project {
  return projectOf(tree, memo, true);
}
