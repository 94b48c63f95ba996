// Finds the release builders that flutter/.ci.yaml names and that have no builder file.
import { BUILDERS_FOLDER } from "../../../model/builders-folder.js";
import { InputError } from "../../../model/errors.js";
import { decodeText } from "../../../model/text.js";
import { resolve } from "../../../tree/tree.js";
import type { FileTree } from "../../../tree/tree.js";
import type { NeededFile } from "../files/diagnostics.js";

/** By convention, the name of a builder that runs on a Mac starts with "mac". */
const MAC_CONFIG = /^[ \t]*config_name:[ \t]*["']?(mac[\w./-]*)/gim;

export interface AbsentBuilders {
  readonly files: readonly NeededFile[];
  /** Is true when .ci.yaml omits some publishing builder file, which is then likely an absent builder, renamed. */
  readonly mayBeRenamed: boolean;
}

/**
 * Returns undefined when no builder is absent. `names` are all builder files, and `publishing` are those that publish a
 * zip from a Mac.
 */
export async function absentBuilders(
  tree: FileTree,
  names: readonly string[],
  publishing: readonly string[],
): Promise<AbsentBuilders | undefined> {
  const path = resolve(tree, "flutter/.ci.yaml");
  if (path === undefined || tree.kind(path) !== "file") return undefined;
  const file = { path, text: decodeText(tree.read(path)).text };
  // The YAML parser is slow to load, so it is used only when some name has no builder file.
  const named = [...file.text.matchAll(MAC_CONFIG)];
  const unknown = named.filter(([, name]) => !names.some((it) => `/${it}`.endsWith(`/${name}.json`)));
  if (unknown.length === 0) return undefined;
  const released = await releasedFiles(tree);
  const files = unknown.flatMap(({ 0: line, 1: name = "", index }) => {
    const at = { file, start: index + line.length - name.length, end: index + line.length };
    return released.includes(`${name}.json`) ? { path: `${BUILDERS_FOLDER}/${name}.json`, at } : [];
  });
  const mayBeRenamed = publishing.some((it) => !named.some(([, name]) => `/${it}`.endsWith(`/${name}.json`)));
  return files.length > 0 ? { files, mayBeRenamed } : undefined;
}

async function releasedFiles(tree: FileTree): Promise<string[]> {
  const { releasedBuilders } = await import("../../builders/release-builders.js");
  try {
    return releasedBuilders(tree, "signed").map(({ file }) => file);
  } catch (error) {
    // A lint does not need this file, so it may be malformed or release nothing.
    if (error instanceof InputError) return [];
    throw error;
  }
}
