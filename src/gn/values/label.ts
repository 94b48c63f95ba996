// This file parses and prints labels (`gn help labels`, `gn help label_pattern`). A `HOLE` in the text stays
// in the part of the label that contains it.
import { fileOf, joinPath, sourcePath } from "./path.js";
import { HOLE } from "./value.js";

export interface Label {
  /** The folder, such as `//flutter/fml`, or `//` for the root. */
  readonly dir: string;
  readonly name: string;
  /**
   * The toolchain's label, such as `//build/toolchain/mac:clang_x64`. It is empty in a loose build, which is
   * a build without a `.gn` file.
   */
  readonly toolchain: string;
}

/** Returns the label as `//a/b:c`, followed by `(toolchain)` when `withToolchain` is true. */
export function labelText(label: Label, withToolchain = false): string {
  const text = `${label.dir}:${label.name}`;
  return withToolchain && label.toolchain !== "" ? `${text}(${label.toolchain})` : text;
}

/**
 * Splits a trailing `(toolchain)` from a label. The toolchain is `""` when the text names none. Returns
 * undefined when the text is malformed.
 */
function splitToolchain(text: string, dir: string): [rest: string, toolchain: string] | undefined {
  const open = text.indexOf("(");
  if (open < 0) return [text, ""];
  const inner = text.slice(open + 1, -1);
  if (!text.endsWith(")") || inner.includes("(")) return undefined;
  if (inner === "") return [text.slice(0, open), ""];
  const toolchain = parseLabel(inner, dir, "");
  return toolchain && [text.slice(0, open), labelText(toolchain)];
}

/**
 * Parses a label that is written in the folder `dir`. The label is in `toolchain` unless it names another.
 * Returns undefined when the text is malformed.
 */
export function parseLabel(text: string, dir: string, toolchain: string): Label | undefined {
  const split = splitToolchain(text, dir);
  if (!split) return undefined;
  const [rest, named] = split;
  const colon = rest.indexOf(":");
  const folder = colon < 0 ? rest : rest.slice(0, colon);
  const resolved = folder === "" ? dir : sourcePath(folder, dir);
  const name = (colon < 0 ? "" : rest.slice(colon + 1)) || (folder === "" ? "" : fileOf(resolved));
  if (name === "") return undefined;
  return { dir: resolved, name, toolchain: named || (text === HOLE ? HOLE : toolchain) };
}

/**
 * Returns a predicate for the labels that match a pattern written in `dir`, or undefined when the pattern is
 * malformed.
 */
export function parseLabelPattern(text: string, dir: string): ((label: Label) => boolean) | undefined {
  const split = splitToolchain(text, dir);
  if (!split) return undefined;
  const [rest, toolchain] = split;
  const matches = pathTest(rest, dir);
  return matches && ((label) => (toolchain === "" || toolchain === label.toolchain) && matches(label));
}

function pathTest(text: string, dir: string): ((label: Label) => boolean) | undefined {
  if (!text.includes("*")) {
    const exact = parseLabel(text, dir, "");
    return exact && ((label) => label.dir === exact.dir && label.name === exact.name);
  }
  if (text === "*" || text === "*:*") return () => true;
  const [, folder, wildcard] = /^([^*:]*)(:\*|(?<=\/)\*(?::\*)?)$/.exec(text) ?? [];
  if (folder === undefined) return undefined;
  const base = sourcePath(folder, dir);
  if (wildcard === ":*") return (label) => label.dir === base;
  return (label) => joinPath(label.dir, "").startsWith(joinPath(base, ""));
}
