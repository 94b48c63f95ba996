// This file opens a checkout as a GN project.
import type { FileTree } from "../../tree/tree.js";
import type { Project } from "../model.js";
import { ProjectFiles } from "../sources/project-files.js";
import { describeOptions, BuildCache } from "./build-cache.js";
import { BuildState } from "./build.js";

function projectOf(tree: FileTree, cache: BuildCache, loose: boolean): Project {
  const sources = new ProjectFiles(tree, cache.parsed);
  const counts = new Map<string, number>();
  return {
    build(options) {
      // Two builds with the same options are cached separately, because each has loaded only the files that
      // it needs.
      const description = describeOptions(options);
      const count = counts.get(description) ?? 0;
      counts.set(description, count + 1);
      const create = () => new BuildState(sources, options, loose);
      return cache.build(`${loose} ${count} ${description}`, options, sources, create);
    },
    parsed: (path) => sources.parsed(path),
    sources: () => sources.files(),
  };
}

/**
 * Opens the project whose GN root is `tree`. An error in `.gn` is reported as a failed lookup of every
 * target.
 */
export function openProject(tree: FileTree, cache = new BuildCache()): Project {
  return projectOf(tree, cache, false);
}

/**
 * Opens a loose project, which has no `.gn` and no build config. The args and overrides of a build are its
 * only predefined variables.
 */
export function openLooseProject(tree: FileTree, cache = new BuildCache()): Project {
  return projectOf(tree, cache, true);
}
