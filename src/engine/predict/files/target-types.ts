// What the types of GN targets make.
import type { BinaryType } from "../../../model/facts/archive.js";

export const BINARY_TYPES: Readonly<Record<string, BinaryType>> = {
  executable: "executable",
  shared_library: "dylib",
  loadable_module: "bundle",
};

/** Their deps are code to link, which is most of a checkout and seldom a file to pack. */
export const COMPILED = new Set([
  "executable",
  "shared_library",
  "loadable_module",
  "static_library",
  "source_set",
]);
