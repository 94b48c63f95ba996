// Reads files on disk, with errors that name the file and the cause.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { codeOf, InputError, messageOf } from "../model/errors.js";
import type { ByteSource } from "./byte-source.js";

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder",
  ENOENT: "no such file or folder",
  ENOTDIR: "no such file or folder",
};

/** Runs a file-system call, and turns its failure into an error that names the file and the cause. */
export function reading<T>(hostPath: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot read ${hostPath}: ${CAUSES[codeOf(error)] ?? messageOf(error)}`);
  }
}

export function openFile(hostPath: string): ByteSource {
  const descriptor = reading(hostPath, () => openSync(hostPath, "r"));
  return descriptorSource(descriptor, hostPath);
}

export function descriptorSource(descriptor: number, hostPath: string): ByteSource {
  const { size } = fstatSync(descriptor);
  return {
    size,
    onDisk: { descriptor, offset: 0 },
    read(offset, length, scratch) {
      const wanted = Math.max(0, Math.min(length, size - offset));
      const buffer = scratch?.subarray(0, wanted) ?? Buffer.allocUnsafe(wanted);
      let filled = 0;
      while (filled < buffer.length) {
        const from = filled;
        const got = reading(hostPath, () =>
          readSync(descriptor, buffer, from, buffer.length - from, offset + from),
        );
        if (got === 0) break;
        filled += got;
      }
      return buffer.subarray(0, filled);
    },
    close: () => closeSync(descriptor),
  };
}
