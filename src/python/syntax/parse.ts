// Parses the text of a Python file into statements.
import type { SourceFile } from "../../model/source.js";
import type { Script } from "./ast.js";
import { moduleOf } from "./parser/statements.js";
import { blockOf } from "./statements.js";

/** Parses a script. Throws `SourceError` when the script is not valid. */
export type Parse = (file: SourceFile) => Script;

export const parsePython: Parse = (file) => ({ file, body: blockOf(moduleOf(file)) });
