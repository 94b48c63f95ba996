import {
  accessSync,
  chmodSync,
  constants,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../model/errors.js";

export interface FileChange {
  /** A real path from the root. */
  readonly path: string;
  readonly before: Buffer;
  readonly after: Buffer;
}

/** Each file is replaced in one step, and none until all the new ones are on disk beside the old. */
export function writeChanges(root: string, changes: readonly FileChange[]): void {
  const staged: { hostPath: string; draft: string }[] = [];
  try {
    for (const { path, before, after } of changes) {
      const hostPath = join(root, path);
      if (!readFileSync(hostPath).equals(before))
        throw new Error(`${path} changed while it was being checked`);
      accessSync(hostPath, constants.W_OK);
      const draft = `${hostPath}.${process.pid}.tmp`;
      writeFileSync(draft, "", { flag: "wx" });
      staged.push({ hostPath, draft });
      writeFileSync(draft, after, { flush: true });
      chmodSync(draft, statSync(hostPath).mode);
    }
    for (const { hostPath, draft } of staged) renameSync(draft, hostPath);
  } catch (error) {
    for (const { draft } of staged) rmSync(draft, { force: true });
    throw new InputError(`cannot write the fixes: ${messageOf(error)}`);
  }
}
