// Infers the binaries that targets outside the checkout build.
import { HOLE, patternOf } from "../../../gn/index.js";
import type { Dep, Label, Target } from "../../../gn/index.js";
import { baseName, parentPath } from "../../../tree/tree.js";
import type { FileNode } from "../files/file-nodes.js";
import { BINARY_TYPES } from "../files/target-types.js";
import { leafOf } from "./leaf.js";
import { linkedFile } from "./linked.js";
import type { Reach } from "./reached-targets.js";

/**
 * Returns the binary at `path` if absent code appears to build it. The evidence is a dep that has the file's name
 * and is an absent label or a call to an absent template. A loose build has no toolchain to say how a library's
 * file is named, so there any library target of that name counts, provided that a Mac's linker could give the file
 * this name.
 */
export function builtElsewhere(reach: Reach, path: string, loose: boolean): FileNode | undefined {
  const { build } = reach;
  const file = baseName(path);
  const library = /^(?:lib)?(.+)\.(?:dylib|so)$/.exec(file)?.[1];
  const type = library === undefined ? "executable" : "dylib";
  const names = library === undefined ? [file] : [file, library, `lib${library}`];

  for (const target of reach.parents.keys()) {
    const isMacLibrary =
      target.type === "loadable_module" || (target.type === "shared_library" && file.endsWith(".dylib"));
    const libraryType = loose && library && isMacLibrary ? BINARY_TYPES[target.type] : undefined;
    if (!libraryType && (!target.absentTemplate || target.variables.has("outputs"))) continue;
    const outputName = target.variables.get("output_name");
    if (names.includes(outputName?.kind === "string" ? outputName.value : target.label.name)) {
      return linkedFile(build, target.label.toolchain, libraryType ?? type, leafOf(reach, target));
    }
  }
  const absent = reach.gaps.flatMap(({ from, dep, why }) => {
    const label = dep.label ?? partlyKnownLabel(dep, from);
    return label && why.kind === "unknown" && names.includes(label.name) ? { from, label } : [];
  });
  const best =
    absent.find(({ label }) => build.rootOutDir(label.toolchain) === `//${parentPath(path)}`) ?? absent[0];
  return best && linkedFile(build, best.label.toolchain, type, leafOf(reach, best.from, best.label));
}

/**
 * Reads a label such as `$dart_src/runtime/bin:gen_snapshot`, in which only the folder or the toolchain is unknown.
 */
function partlyKnownLabel({ text }: Dep, from: Target): Label | undefined {
  const [, dir, name] = /^([^:()]*):([\w.+-]+)(?:\([^()]*\))?$/.exec(patternOf(text)) ?? [];
  if (dir === undefined || name === undefined) return undefined;
  return { dir: dir.replaceAll(HOLE, "*"), name, toolchain: from.label.toolchain };
}
