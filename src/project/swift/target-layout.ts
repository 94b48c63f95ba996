// Determines what SwiftPM would find in a binary target. SwiftPM searches every folder, but does not open a
// zip inside the zip.
import { isFinderMetadata } from "../../apple/bundle/find-code.js";
import { readBundle } from "../../apple/bundle/layout.js";
import type { TargetLayout } from "../../model/facts/project.js";
import { baseName, parentPath, walk } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";

/** Classifies a binary target. `tree` is the target's folder, or the contents of its zip. */
export function targetLayoutOf(tree: FileTree): TargetLayout {
  let innerZip: string | undefined;
  let isArtifactBundle = false;
  for (const { path, kind } of walk(tree)) {
    if (kind === "link" || isFinderMetadata(path)) continue;
    const name = baseName(path).toLowerCase();
    if (name === "info.plist" && readBundle(tree, parentPath(path), "").info.has("AvailableLibraries")) {
      return { kind: "xcframework" };
    }
    if (name === "info.json") isArtifactBundle ||= tree.read(path).includes('"artifacts"');
    if (name.endsWith(".zip")) innerZip ??= path;
  }
  return isArtifactBundle ? { kind: "artifact-bundle" } : { kind: "no-artifact", innerZip };
}
