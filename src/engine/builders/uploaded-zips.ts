// Lists the zips that a builder file publishes, whether or not their contents can be predicted.
import { SourceError } from "../../model/errors.js";
import type { FileTree } from "../../tree/tree.js";
import { readBuilder } from "./builder-file.js";
import type { Publication } from "./builder-file.js";

/** Returns the zips that a builder uploads from a Mac, or the error that keeps its file from being read. */
export function uploadedZips(tree: FileTree, file: string): readonly Publication[] | SourceError {
  try {
    const builder = readBuilder(tree, file);
    const stages = builder ? [...builder.builds.filter(({ onMac }) => onMac), builder] : [];
    return stages.flatMap(({ published }) => published);
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
}
