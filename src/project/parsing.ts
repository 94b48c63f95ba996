// Holds the helpers that the parsers of Xcode projects and Swift manifests share.
import { InputError } from "../model/errors.js";
import { positionAt } from "../model/source.js";
import type { SourceFile } from "../model/source.js";

/** Returns the error for a project file or manifest that cannot be read past `offset`. */
export function errorAt(file: SourceFile, offset: number, message: string): InputError {
  const { line, column } = positionAt(file, offset);
  return new InputError(`${file.path}:${line}:${column}: ${message}`);
}

/** Returns the text that a sticky pattern matches at `offset`. */
export function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}
