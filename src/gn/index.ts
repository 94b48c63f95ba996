// GN, evaluated on demand and without running anything. docs/gn.md says what is unknown and where we differ.
import type { SourceFile } from "../model/source.js";
import type { FileTree } from "../tree/tree.js";
import type { ParsedFile } from "./ast.js";
import type { Label, Project } from "./model.js";
import type { Text, Value } from "./value.js";

export type * from "./ast.js";
export type * from "./model.js";
export type * from "./value.js";
export { HOLE, mayEqual, patternOf } from "./value.js";

/** `tree` is the GN root. A broken `.gn` shows as a failed lookup of every target. */
export declare function openProject(tree: FileTree): Project;
/** No `.gn` and no build config: a build's args and overrides are its starting variables. */
export declare function openLooseProject(tree: FileTree): Project;
/** Throws `SourceError`. */
export declare function parse(file: SourceFile): ParsedFile;
/** `//a/b:c`, with `(toolchain)` after it when asked. */
export declare function labelText(label: Label, withToolchain?: boolean): string;
/** The made-up system path of the GN root, as `rebase_path` with one argument gives it. */
export declare const SYSTEM_ROOT: string;
/** `//` form of a system path, or of one relative to `dir` (a `//` folder). A trailing slash is dropped. */
export declare function sourcePath(path: string, dir: string): string;
/** The text that gn writes for a value under an output conversion. */
export declare function outputText(value: Value, conversion: string): Text;
