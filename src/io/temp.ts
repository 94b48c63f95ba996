// Creates temporary files and folders that are removed however the process ends.
import { randomUUID } from "node:crypto";
import { closeSync, mkdtempSync, openSync, rmSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, messageOf } from "../model/errors.js";
import type { ByteSource } from "./byte-source.js";
import { descriptorSource } from "./file.js";

function writing<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw new InputError(`cannot write a temporary file in ${tmpdir()}: ${messageOf(error)}`);
  }
}

/**
 * Stores what `fill` writes in a private temporary file, and opens that file for reading. The file is unlinked before
 * the first write, so it disappears when it is closed, however the process ends.
 */
export async function spool(fill: (write: (chunk: Buffer) => void) => Promise<void>): Promise<ByteSource> {
  const path = join(tmpdir(), `codesign-audit-${randomUUID()}`);
  const descriptor = writing(() => openSync(path, "wx+", 0o600));
  try {
    writing(() => unlinkSync(path));
    await fill((chunk) => writing(() => writeFileSync(descriptor, chunk)));
    return descriptorSource(descriptor, "a temporary file");
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

/** Runs `use` with a private folder, which is removed afterwards, on exit and on interrupt. */
export async function withTempFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const { onExit } = await import("signal-exit");
  let folder: string | undefined;
  const remove = () => {
    if (folder !== undefined) rmSync(folder, { recursive: true, force: true });
  };
  const removeExitHandler = onExit(remove);
  try {
    folder = writing(() => mkdtempSync(join(tmpdir(), "codesign-audit-")));
    return await use(folder);
  } finally {
    remove();
    removeExitHandler();
  }
}
