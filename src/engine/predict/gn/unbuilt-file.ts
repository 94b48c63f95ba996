// Finds evidence that a file, which a zip packs from the out folder, is not made by the zip's deps.
import { posix } from "node:path";
import { labelText, patternOf, HOLE } from "../../../gn/index.js";
import type { Build, Target } from "../../../gn/index.js";
import type { Span } from "../../../model/source.js";
import { nearest } from "../../../model/text.js";
import { baseName, parentPath } from "../../../tree/tree.js";
import type { UnmadeFile } from "../files/diagnostics.js";
import { textOf } from "../files/span-text.js";
import { COMPILED_TYPES } from "../files/target-types.js";
import type { Outputs } from "./outputs.js";
import type { Reach } from "./reached-targets.js";
import { targetsIn } from "./unbuilt-zip.js";

export interface PackedFile {
  readonly zip: Target;
  /** The file's path from the GN root. */
  readonly path: string;
  readonly packedAt: Span;
  /** The paths, from the GN root, of every file that the zip packs. */
  readonly packed: readonly string[];
  /** `data` is a file whose name marks it as data. Absent code often makes such files, so less counts as evidence. */
  readonly kind: "list" | "data" | "other";
}

/** The targets that the zip depends on, and their outputs. */
interface Deps {
  readonly reach: Reach;
  readonly outputs: Outputs;
}

export interface Evidence {
  /** The target that makes the file, and that the zip does not depend on. */
  readonly producer?: Target | undefined;
  /** A file that a dep makes and the zip does not pack, which is likely the same file under its new name. */
  readonly instead?: { readonly target: Target; readonly path: string } | undefined;
}

/** Given a file that no dep of the zip declares, returns the evidence that absent code does not make it either. */
export function evidenceOfUnbuilt(file: PackedFile, deps: Deps): Evidence | undefined {
  const { reach } = deps;
  const hasUnknownDep = reach.gaps.some(
    ({ from, dep }) => !dep.label && !COMPILED_TYPES.has(from.type) && patternOf(dep.text).endsWith(HOLE),
  );
  if (hasUnknownDep) return undefined;
  const near = producerIn(reach.build, nearbyTargets(reach.build, file), file);
  if (near) return { producer: near };
  if (file.kind !== "list" && mayComeFromAbsentCode(file, reach)) return undefined;
  const instead = renamedOutput(file, deps);
  if (instead) return { instead };
  if (file.kind === "data") return undefined;
  const producer = producerIn(
    reach.build,
    reach.build.closure(targetsIn(reach.build, "//")).visited.keys(),
    file,
  );
  // Third-party code writes no signing list.
  return producer || file.kind === "list" ? { producer } : undefined;
}

export function faultOf(
  { zip, path, packedAt }: PackedFile,
  { producer, instead }: Evidence,
): NonNullable<UnmadeFile["fault"]> {
  const named = ({ label, at }: Target) => ({ label: labelText(label), at });
  return {
    path,
    packedAt,
    zip: named(zip),
    producer: producer && named(producer),
    instead: instead && { ...named(instead.target), path: instead.path },
  };
}

/** Returns the targets of the zip's build file, and of the build file whose `gen` or `obj` folder holds the file. */
function nearbyTargets(build: Build, { zip, path }: PackedFile): Target[] {
  const folder = /\/(?:gen|obj)\/(.+)/.exec(parentPath(path))?.[1];
  return [zip.label.dir, ...(folder ? [`//${folder}`] : [])].flatMap((dir) => targetsIn(build, dir));
}

function producerIn(
  build: Build,
  targets: Iterable<Target>,
  { zip, path, kind }: PackedFile,
): Target | undefined {
  for (const target of targets) {
    if (target === zip || target.maybe || (kind === "data" && target.type !== "generated_file")) continue;
    if (build.outputs(target).some((it) => patternOf(it.path) === `//${path}`)) return target;
  }
  return undefined;
}

/**
 * Returns whether the zip depends on `target` directly or through groups, which suggests that it packs the target's
 * file.
 */
function isForZip(target: Target, zip: Target, reach: Reach): boolean {
  const parent = reach.parents.get(target);
  return parent === zip || (parent?.type === "group" && isForZip(parent, zip, reach));
}

/**
 * Returns whether the zip depends on an absent target that matches none of its files, or on a call to an absent
 * template that mentions this file.
 */
function mayComeFromAbsentCode({ zip, path, packed }: PackedFile, reach: Reach): boolean {
  const names = packed.map((it) => baseName(it));
  const hasUnmatchedDep = reach.gaps.some(({ from, dep }) => {
    const name = dep.label?.name ?? /:([^:()]*)(\(.*)?$/.exec(patternOf(dep.text))?.[1] ?? "";
    return (from === zip || (from.type === "group" && isForZip(from, zip, reach))) && !names.includes(name);
  });
  const stem = baseName(path).replace(/(?<=.)\..*/, "");
  return (
    hasUnmatchedDep ||
    [...reach.parents.keys()].some(
      ({ absentTemplate, label, calls: [call] }) =>
        absentTemplate && (stem.includes(label.name) || (call && textOf(call).includes(stem))),
    )
  );
}

/** Returns a similar output that the zip does not pack, which is probably the packed file under a new name. */
function renamedOutput(
  { zip, path, packed, kind }: PackedFile,
  { reach, outputs }: Deps,
): Evidence["instead"] {
  const unpacked = [...outputs.byPath].flatMap(([made, { target, output }]) => {
    const isSameKind =
      kind === "other" ? output.linked || target.type === "copy" : target.type === "generated_file";
    const isCandidate =
      isSameKind &&
      (parentPath(made) === parentPath(path) || (kind === "list" && baseName(made) === baseName(path))) &&
      (kind === "list" || posix.extname(made) === posix.extname(path)) &&
      !packed.includes(made);
    return isCandidate ? { target, path: made } : [];
  });
  const name = nearest(
    baseName(path),
    unpacked.map((it) => baseName(it.path)),
  );
  return (
    unpacked.find((it) => baseName(it.path) === name) ??
    unpacked.find(({ target }) => isForZip(target, zip, reach))
  );
}
