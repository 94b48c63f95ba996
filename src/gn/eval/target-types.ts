// This file lists GN's built-in target types, with the variables and the linker that each uses.

const DEPS = ["public_deps", "deps", "data_deps"];
const ACTION = [...DEPS, "script", "args", "sources", "inputs", "outputs"];
const LINKED = [...DEPS, "output_name", "output_dir", "output_extension", "output_prefix_override"];

/** For each type of target, the variables that a target inherits from the scopes around its block. */
export const TARGET_TYPES = new Map<string, readonly string[]>([
  ["action", ACTION],
  ["action_foreach", ACTION],
  ["bundle_data", [...DEPS, "sources", "outputs"]],
  ["copy", [...DEPS, "sources", "outputs"]],
  [
    "create_bundle",
    [...DEPS, ...["root", "contents", "resources", "executable"].map((x) => `bundle_${x}_dir`)],
  ],
  ["executable", LINKED],
  [
    "generated_file",
    [...DEPS, "outputs", "contents", "data_keys", "walk_keys", "rebase", "output_conversion"],
  ],
  ["group", DEPS],
  ["loadable_module", LINKED],
  ["rust_library", LINKED],
  ["rust_proc_macro", LINKED],
  ["shared_library", LINKED],
  ["source_set", DEPS],
  ["static_library", LINKED],
]);

/** For each type of target that is linked, the name of the tool that links it. */
export const TOOL_OF_TYPE = new Map([
  ["executable", "link"],
  ["shared_library", "solink"],
  ["loadable_module", "solink_module"],
  ["static_library", "alink"],
  ["rust_library", "rust_rlib"],
  ["rust_proc_macro", "rust_macro"],
]);

export const LINKERS: ReadonlySet<string> = new Set(TOOL_OF_TYPE.values());

export function isLinked(type: string): boolean {
  return TOOL_OF_TYPE.has(type);
}
