// Tells the language of a source file from its name.
import type { SourceFile } from "../../model/source.js";

export function isGn({ path }: SourceFile): boolean {
  return /\.gni?$/.test(path);
}

export function isJavaScript({ path }: SourceFile): boolean {
  return /\.[cm]?[jt]s$/.test(path);
}
