// From a file's text to its statements.
import type { SourceFile } from "../../model/source.js";
import type { Script } from "./ast.js";
import { moduleOf } from "./parser/statements.js";
import { blockOf } from "./statements.js";

/** Throws `SourceError`. */
export type Parse = (file: SourceFile) => Script;

export const parsePython: Parse = (file) => ({ file, body: blockOf(moduleOf(file)) });
