// Finds the Xcode projects, package manifests and links that describe a folder's dependencies.
import { baseName, childPath, resolve } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";

export interface ProjectFiles {
  readonly xcodeProjects: string[];
  readonly manifests: string[];
  /** The links that are absolute, dangle or lead out of the folder. */
  readonly unresolvedLinks: string[];
  /** The links that are named like code, wherever they lead. */
  readonly codeLinks: string[];
}

export function hasCodeName(path: string): boolean {
  return /\.(xcframework|framework|artifactbundle|app|dylib)$/i.test(path);
}

/** Searches a tree without entering `bundles` or following links. */
export function findProjectFiles(tree: FileTree, bundles: ReadonlySet<string>): ProjectFiles {
  const found: ProjectFiles = { xcodeProjects: [], manifests: [], unresolvedLinks: [], codeLinks: [] };
  const pending = [""];
  for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
    const kind = tree.kind(path);
    if (kind === "link" && hasCodeName(path)) found.codeLinks.push(path);
    if (kind === "link" && resolve(tree, path) === undefined) found.unresolvedLinks.push(path);
    else if (baseName(path) === "Package.swift") found.manifests.push(path);
    else if (baseName(path) === "project.pbxproj") found.xcodeProjects.push(path);
    if (kind !== "folder" || bundles.has(path)) continue;
    for (const name of tree.list(path).toReversed()) pending.push(childPath(path, name));
  }
  return found;
}

/** Returns whether a package manager installed the file, in which case the user cannot fix it. */
export function isInstalled(path: string): boolean {
  return /(^|\/)(node_modules|Pods\/[^/]+|Carthage|\.build|SourcePackages)\/(?!project\.pbxproj)/.test(path);
}

/**
 * Returns the tree without its .git folder, where Git LFS keeps a copy of each binary under the name of its
 * hash.
 */
export function withoutGitFolder(tree: FileTree): FileTree {
  const list = (folder: string) => tree.list(folder).filter((name) => folder !== "" || name !== ".git");
  return tree.kind(".git/HEAD") === "file" ? { ...tree, list } : tree;
}
