// Saves a byte source as a file.
import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError, messageOf } from "../model/errors.js";
import { chunksOf } from "./byte-source.js";
import type { ByteSource } from "./byte-source.js";

/** Writes a source to a file. The file is renamed into place only once it is complete. */
export function saveSource(source: ByteSource, hostPath: string): void {
  const partial = `${hostPath}.part`;
  try {
    mkdirSync(dirname(hostPath), { recursive: true });
    const descriptor = openSync(partial, "w");
    try {
      for (const chunk of chunksOf(source)) writeFileSync(descriptor, chunk);
    } catch (error) {
      rmSync(partial, { force: true });
      throw error;
    } finally {
      closeSync(descriptor);
    }
    renameSync(partial, hostPath);
  } catch (error) {
    throw new InputError(`cannot write ${hostPath}: ${messageOf(error)}`);
  }
}
