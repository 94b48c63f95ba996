// Checks the files at a bundle's root. The seal covers only Contents or one version, so only a few known
// files may lie beside those.
import type { SealFault } from "../../model/facts/signature.js";
import { baseName, childPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { isMachO } from "../macho/macho.js";
import { LINK_DROPPED, specialFileFaults, whyAdded, whyNoLink } from "./change-causes.js";
import { linkedVersion, versionsOf } from "./layout.js";
import type { Bundle } from "./layout.js";
import { strayFault } from "./stray-files.js";

const BESIDE_CONTENTS = [".DS_Store", ".LSOverride", ".SoftwareDepot.tracking", "Icon\r"];
const BESIDE_VERSIONS = [".DS_Store", "module.map"];

type StrayFault = (path: string) => SealFault;

/**
 * Returns whether `path` is a regular file that is not Mach-O. Anything that no seal covers must be such a
 * file.
 */
export function isDataFile(tree: FileTree, path: string): boolean {
  return tree.kind(path) === "file" && !isMachO(tree.head(path, 8));
}

/** Yields the faults of an unsealed file whose name is allowed in its folder. */
function* allowedFileFaults(tree: FileTree, path: string, stray: StrayFault): Generator<SealFault> {
  if (!isDataFile(tree, path)) yield stray(path);
  else if (tree.isExecutable?.(path)) {
    const remedy = "delete it, or clear its execute bits with `chmod a-x`";
    yield { path, change: "refused", cause: "it lies outside the seal, and has an execute bit", remedy };
  }
}

function* versionsFaults(tree: FileTree, root: string, stray: StrayFault): Generator<SealFault> {
  const versions = versionsOf(tree, root);
  const folder = childPath(root, "Versions");
  const current = `${folder}/Current`;
  const version = linkedVersion(tree, root);
  if (tree.kind(current) === undefined) {
    yield { path: current, change: "missing", cause: LINK_DROPPED };
  } else if (version === undefined) {
    yield { path: current, change: "modified", cause: whyNoLink(tree, current, versions) };
  } else if (tree.readLink(current).endsWith("/")) {
    const remedy = `make it again with \`ln -sfn ${version} Versions/Current\``;
    yield { path: current, change: "refused", cause: "its target ends in a slash", remedy };
  }
  yield* specialFileFaults(tree, folder);
  for (const name of tree.list(folder)) {
    const path = childPath(folder, name);
    if (name === ".DS_Store" && tree.kind(path) !== "folder") yield* allowedFileFaults(tree, path, stray);
    else if (name !== "Current" && tree.kind(path) !== "folder") yield stray(path);
  }
}

function* frameworkRootFaults(tree: FileTree, bundle: Bundle, stray: StrayFault): Generator<SealFault> {
  const { path: root, content } = bundle;
  yield* versionsFaults(tree, root, stray);
  for (const name of tree.list(root)) {
    const path = childPath(root, name);
    const targets = ["Current", baseName(content)].map((via) => `Versions/${via}/${name}`);
    const isLink = tree.kind(path) === "link";
    if (name === "Versions" || (isLink && targets.includes(tree.readLink(path).replace(/^\.\//, ""))))
      continue;
    if (BESIDE_VERSIONS.includes(name)) yield* allowedFileFaults(tree, path, stray);
    else if (whyAdded(path) || tree.kind(childPath(content, name)) === undefined) yield stray(path);
    else yield { path, change: "modified", cause: whyNoLink(tree, path, targets) };
  }
}

function* contentsRootFaults(
  tree: FileTree,
  { path: root }: Bundle,
  stray: StrayFault,
): Generator<SealFault> {
  for (const name of tree.list(root)) {
    const path = childPath(root, name);
    if (BESIDE_CONTENTS.includes(name)) yield* allowedFileFaults(tree, path, stray);
    else if (name !== "Contents") yield stray(path);
  }
}

/**
 * Adds the faults at the bundle's root to the faults of its `sealed` part. A file that was moved to the root
 * gives one fault instead of two.
 */
export function withRootFaults(tree: FileTree, bundle: Bundle, sealed: readonly SealFault[]): SealFault[] {
  if (bundle.content === bundle.path) return [...sealed];
  const missing = new Map(
    sealed.filter(({ change }) => change === "missing").map((fault) => [baseName(fault.path), fault]),
  );
  const faultsOf = bundle.form === "versioned" ? frameworkRootFaults : contentsRootFaults;
  const moved = new Set<SealFault | undefined>();
  const stray = (path: string) => {
    const original = missing.get(baseName(path));
    moved.add(original);
    const files = original && [path, ...(original.files ?? [original.path])];
    return { ...strayFault(tree, bundle, path, original?.path), files };
  };
  const inRoot = [...specialFileFaults(tree, bundle.path), ...faultsOf(tree, bundle, stray)];
  return [...inRoot, ...sealed.filter((fault) => !moved.has(fault))];
}
