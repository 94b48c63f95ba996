import { HOLE, patternOf } from "../../../gn/index.js";
import type { Dep, Label, Target } from "../../../gn/index.js";
import { baseName, parentPath } from "../../../tree/tree.js";
import type { FileNode } from "../files/file-nodes.js";
import { BINARY_TYPES } from "../files/target-types.js";
import { leafOf } from "./leaf.js";
import { linkedFile } from "./linked.js";
import type { Reach } from "./reached-targets.js";

/**
 * Code that is built outside the checkout. The evidence is a dep on an absent label, or on a call to an absent
 * template, that has the file's name. A loose build has no toolchain to say how a library's file is named, so there
 * any library of that name will do, if a Mac's linker could have named it so.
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
    const label = dep.label ?? partlyKnown(dep, from);
    return label && why.kind === "unknown" && names.includes(label.name) ? { from, label } : [];
  });
  const best =
    absent.find(({ label }) => build.rootOutDir(label.toolchain) === `//${parentPath(path)}`) ?? absent[0];
  return best && linkedFile(build, best.label.toolchain, type, leafOf(reach, best.from, best.label));
}

/** A label such as `$dart_src/runtime/bin:gen_snapshot`, where only the folder or the toolchain is unknown. */
function partlyKnown({ text }: Dep, from: Target): Label | undefined {
  const [, dir, name] = /^([^:()]*):([\w.+-]+)(?:\([^()]*\))?$/.exec(patternOf(text)) ?? [];
  if (dir === undefined || name === undefined) return undefined;
  return { dir: dir.replaceAll(HOLE, "*"), name, toolchain: from.label.toolchain };
}
