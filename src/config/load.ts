// Finds and loads `codesign-audit.json`.
import { readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ENGINE_FOLDER } from "../git/repository.js";
import { reading } from "../io/file.js";
import { DEFAULT_CONFIG } from "../model/config.js";
import type { Config } from "../model/config.js";
import { decodeText } from "../model/text.js";
import { checkReadable } from "../tree/tree.js";

export const CONFIG_NAME = "codesign-audit.json";

function isFile(hostPath: string): boolean {
  try {
    return statSync(hostPath).isFile();
  } catch {
    // The search starts at the input, which may be a file, absent, or below a folder that we may not enter.
    return false;
  }
}

function findUpwards(start: string): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const candidate = join(folder, CONFIG_NAME);
    if (isFile(candidate)) return candidate;
    if (dirname(folder) === folder) return undefined;
  }
}

/**
 * Returns the path of the configuration. That is `file` if it is given, or else the nearest `codesign-audit.json` at
 * or above the engine folder of the GN root `checkout`, or else the nearest at or above the current folder. Never
 * pass a download as `checkout`, because it could then switch off the rules that check it.
 */
export function findConfig(file: string | undefined, checkout?: string): string | undefined {
  return (
    file ??
    (checkout === undefined ? undefined : findUpwards(join(checkout, ENGINE_FOLDER))) ??
    findUpwards(".")
  );
}

export function readWholeFile(hostPath: string): Buffer {
  return reading(hostPath, () => {
    checkReadable(hostPath, statSync(hostPath).size);
    return readFileSync(hostPath);
  });
}

/** Reads the file that `findConfig` returns. If there is no such file, every setting has its default. */
export async function loadConfig(file: string | undefined, checkout?: string): Promise<Config> {
  const found = findConfig(file, checkout);
  if (found === undefined) return DEFAULT_CONFIG;
  const { configOf } = await import("./read.js");
  return configOf(decodeText(readWholeFile(found)).text, found, checkout ?? ".");
}
