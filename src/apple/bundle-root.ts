// A seal covers Contents or one version. What lies beside those is unsealed, so only certain things may.
import type { SealFault } from "../model/signature.js";
import { childPath } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import { linkedVersion, versionsOf } from "./bundle.js";
import type { Bundle } from "./bundle.js";
import { LINK_DROPPED, whyAdded, whyNoLink } from "./causes.js";
import { isMachO } from "./macho.js";

const BESIDE_CONTENTS = [".DS_Store", ".LSOverride", ".SoftwareDepot.tracking", "Icon\r"];
const BESIDE_VERSIONS = [".DS_Store", "module.map"];

/** Whether what is at `path` is a plain file and not code, as all must be that no seal covers. */
export function isInert(tree: FileTree, path: string): boolean {
  return tree.kind(path) === "file" && !isMachO(tree.head(path, 8));
}

function unsealed(path: string): SealFault {
  return { path, change: "added", cause: whyAdded(path) ?? "it lies outside the part that is sealed" };
}

function* frameworkRootFaults(tree: FileTree, { path: root, content }: Bundle): Generator<SealFault> {
  const versions = versionsOf(tree, root);
  const current = childPath(root, "Versions/Current");
  const version = linkedVersion(tree, root);
  if (tree.kind(current) === undefined) {
    yield { path: current, change: "missing", cause: LINK_DROPPED };
  } else if (version === undefined) {
    yield { path: current, change: "modified", cause: whyNoLink(tree, current, versions) };
  }
  for (const name of tree.list(childPath(root, "Versions"))) {
    const path = childPath(root, `Versions/${name}`);
    const isLitter = name === ".DS_Store" && isInert(tree, path);
    if (name !== "Current" && !versions.includes(name) && !isLitter) yield unsealed(path);
  }

  for (const name of tree.list(root)) {
    const path = childPath(root, name);
    const kind = tree.kind(path);
    const targets = ["Current", version ?? "Current"].map((via) => `Versions/${via}/${name}`);
    if (name === "Versions" || (BESIDE_VERSIONS.includes(name) && isInert(tree, path))) continue;
    if (kind === "link" && targets.includes(tree.readLink(path).replace(/^\.\//, ""))) continue;
    if (tree.kind(childPath(content, name)) === undefined) yield unsealed(path);
    else yield { path, change: "modified", cause: whyNoLink(tree, path, targets) };
  }
}

export function rootFaults(tree: FileTree, bundle: Bundle): SealFault[] {
  if (bundle.form === "versioned") return [...frameworkRootFaults(tree, bundle)];
  if (bundle.form !== "contents") return [];
  return tree.list(bundle.path).flatMap((name) => {
    const path = childPath(bundle.path, name);
    return name === "Contents" || (BESIDE_CONTENTS.includes(name) && isInert(tree, path))
      ? []
      : [unsealed(path)];
  });
}
