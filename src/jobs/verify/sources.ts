// Turns the arguments of `verify` into the sources to open. A Package.swift is replaced by its binary targets.
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { readWholeFile } from "../../config/load.js";
import { isUrl, withoutCredentials } from "../../io/url.js";
import { InputError } from "../../model/errors.js";
import type { BinaryTarget, UnfollowedTarget } from "../../model/facts/project.js";
import type { Failure } from "../../model/reports/report.js";
import { decodeText } from "../../model/text.js";
import { relativePath } from "./paths.js";

export interface Source {
  /** The path or URL to open. */
  readonly address: string;
  /** The address without its credentials, which is safe to print. */
  readonly location: string;
  /** The binary target, when a manifest named this source and the user did not. */
  readonly target?: BinaryTarget & { readonly manifest: string };
}

export interface Sources {
  readonly sources: Source[];
  /** The absolute paths of the manifests whose binary targets were all followed. */
  readonly wholeManifests: string[];
  readonly unfollowed: UnfollowedTarget[];
  readonly failures: Failure[];
}

/** A folder is never a manifest, although many repositories have a name such as `SQLite.swift`. */
export function isManifestFile(input: string): boolean {
  return !isUrl(input) && input.endsWith(".swift") && !existsSync(`${input}/.`);
}

async function addManifest(manifest: string, found: Sources): Promise<void> {
  const { readBinaryTargets } = await import("../../project/swift/binary-targets.js");
  const { text } = decodeText(readWholeFile(manifest));
  const { targets, unfollowed } = readBinaryTargets({ path: relativePath(".", manifest), text });
  for (const target of targets) {
    const address = target.checksum ? target.location : join(dirname(manifest), target.location);
    const location = target.checksum ? withoutCredentials(address) : relativePath(".", address);
    found.sources.push({ address, location, target: { ...target, manifest: resolve(manifest) } });
  }
  found.unfollowed.push(...unfollowed);
  if (targets.length === 0) {
    const reason = unfollowed.length > 0 ? "no binary target could be followed" : "it has no binary target";
    throw new InputError(`nothing to verify in ${manifest}: ${reason}`);
  }
  if (unfollowed.length === 0) found.wholeManifests.push(resolve(manifest));
}

export async function findSources(inputs: readonly string[]): Promise<Sources> {
  const found: Sources = { sources: [], wholeManifests: [], unfollowed: [], failures: [] };
  for (const input of inputs) {
    if (!isManifestFile(input)) {
      found.sources.push({ address: input, location: withoutCredentials(input) });
      continue;
    }
    await addManifest(input, found).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      found.failures.push({ input, message: error.message });
    });
  }
  return found;
}
