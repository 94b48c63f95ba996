// `gn help labels` and `gn help label_pattern`. Unknown runs pass through into the parts of a label.
import { fileOf, joinPath, sourcePath } from "./path.js";
import { HOLE } from "./value.js";

export interface Label {
  /** `//flutter/fml`, or `//` for the root. */
  readonly dir: string;
  readonly name: string;
  /** `//build/toolchain/mac:clang_x64`. Empty in a loose build. */
  readonly toolchain: string;
}

/** `//a/b:c`, with `(toolchain)` after it when asked. */
export function labelText(label: Label, withToolchain = false): string {
  const text = `${label.dir}:${label.name}`;
  return withToolchain && label.toolchain !== "" ? `${text}(${label.toolchain})` : text;
}

/** The text before a `(toolchain)`, and that toolchain's label; `""` if there is none. */
function splitToolchain(text: string, dir: string): [rest: string, toolchain: string] | undefined {
  const open = text.indexOf("(");
  if (open < 0) return [text, ""];
  const inner = text.slice(open + 1, -1);
  if (!text.endsWith(")") || inner.includes("(")) return undefined;
  if (inner === "") return [text.slice(0, open), ""];
  const toolchain = parseLabel(inner, dir, "");
  return toolchain && [text.slice(0, open), labelText(toolchain)];
}

/** A label written in the folder `dir`, which is in `toolchain` unless it names one. Undefined if malformed. */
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

/** A test for the labels that a pattern written in `dir` matches. Undefined if it is malformed. */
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
