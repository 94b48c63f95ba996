// Compares paths of the machine's own file system.
import { isAbsolute, relative, sep } from "node:path";

/** Whether `hostPath` is `folder` or lies below it. Links are not resolved. */
export function containsPath(folder: string, hostPath: string): boolean {
  const path = relative(folder, hostPath);
  return !isAbsolute(path) && path.split(sep)[0] !== "..";
}
