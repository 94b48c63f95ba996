// Writes fixed files to disk.
import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join, posix, relative, sep } from "node:path";
import { isSparse, repositoryAround } from "../git/repository.js";
import { InputError, messageOf } from "../model/errors.js";

export interface FileChange {
  /** The file's path from the root, with links resolved. */
  readonly path: string;
  readonly before: Buffer;
  readonly after: Buffer;
}

/** Replaces each file atomically, and only after every new version has been written to a temporary file. */
export function writeChanges(root: string, changes: readonly FileChange[]): void {
  checkNotLeftOut(root, changes);
  const staged: { hostPath: string; tempPath: string }[] = [];
  try {
    for (const { path, before, after } of changes) {
      const hostPath = join(root, path);
      if (!readFileSync(hostPath).equals(before))
        throw new Error(`${path} changed while it was being checked`);
      accessSync(hostPath, constants.W_OK);
      const tempPath = `${hostPath}.${process.pid}.tmp`;
      writeFileSync(tempPath, "", { flag: "wx" });
      staged.push({ hostPath, tempPath });
      writeFileSync(tempPath, after, { flush: true });
      chmodSync(tempPath, statSync(hostPath).mode);
    }
    for (const { hostPath, tempPath } of staged) renameSync(tempPath, hostPath);
  } catch (error) {
    for (const { tempPath } of staged) rmSync(tempPath, { force: true });
    throw new InputError(`cannot write the fixes: ${messageOf(error)}`);
  }
}

/** Throws `InputError` when a fix is for a file that a sparse checkout leaves out, which the lint read from git. */
function checkNotLeftOut(root: string, changes: readonly FileChange[]): void {
  const names = changes.flatMap(({ path }) => {
    const hostPath = join(root, path);
    const repository = existsSync(hostPath) ? undefined : repositoryAround(hostPath);
    return repository && isSparse(repository) ? relative(repository, hostPath).replaceAll(sep, "/") : [];
  });
  if (names.length === 0) return;
  const folders = [...new Set(names.map((name) => posix.dirname(name)))];
  throw new InputError(
    `--fix cannot edit ${names.join(", ")}, which the sparse checkout leaves out, and has changed nothing: add ${folders.join(", ")} with \`git sparse-checkout add\`, or see the edits with --fix-dry-run`,
  );
}
