// Classifies GN's target types by what they make.
import type { BinaryType } from "../../../model/facts/archive.js";

/** The kind of Mach-O file that each linked target type makes. */
export const BINARY_TYPES: Readonly<Record<string, BinaryType>> = {
  executable: "executable",
  shared_library: "dylib",
  loadable_module: "bundle",
};

/** The types that compile code. Their deps make up most of a checkout, and seldom make a file that is packed. */
export const COMPILED_TYPES = new Set([
  "executable",
  "shared_library",
  "loadable_module",
  "static_library",
  "source_set",
]);
