// Guesses a file's kind from its name, for when its contents are not known.
import { baseName } from "../../../tree/tree.js";
import type { FileNode } from "./file-nodes.js";

const DATA_EXTENSION =
  /\.(a|c|cc|cpp|css|d|dart|dat|dill|frag|glsl|h|hpp|html|js|json|map|md|modulemap|otf|plist|png|pom|stamp|swiftinterface|swiftmodule|toc|ttf|txt|vert|wasm|xcprivacy|xml|ya?ml)$/i;
const DOCUMENT = /^(AUTHORS|CHANGELOG|COPYING|LICEN[CS]E|NOTICES?|PATENTS|README|VERSION)\b/i;
/** Dart's snapshots are usually ELF or data, but some are Mach-O. */
const MOSTLY_DATA_EXTENSION = /\.(aot|bin|snapshot)$/;

/** Returns a plain file when the name is that of data or a document, and otherwise undefined. */
export function dataByName(path: string): FileNode | undefined {
  const name = baseName(path);
  if (DATA_EXTENSION.test(name) || DOCUMENT.test(name)) return { kind: "file" };
  return MOSTLY_DATA_EXTENSION.test(name) ? { kind: "file", presumed: true } : undefined;
}

export function libraryByName(path: string): FileNode | undefined {
  return path.endsWith(".dylib") ? { kind: "binary", type: "dylib", architectures: [] } : undefined;
}
