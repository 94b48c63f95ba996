// Finds the predicted binaries that `explain` is asked about.
import { posix } from "node:path";
import { coverageOf, entryAtOrAbove } from "../../../rules/support/coverage.js";
import { InputError } from "../../model/errors.js";
import { binariesOf } from "../../model/facts/archive.js";
import type { Archive, Entry } from "../../model/facts/archive.js";
import { nearest } from "../../model/text.js";
import type { LintResult } from "../lint/run-rules.js";

/** A binary in a zip. For a listed path below an opaque folder, `entry` is that folder. */
export interface PackedBinary {
  readonly archive: Archive;
  readonly path: string;
  readonly entry: Entry;
}

function packedBinariesOf(archive: Archive): PackedBinary[] {
  const unseen = [...coverageOf(archive).listings.keys()].flatMap((path) => {
    const entry = entryAtOrAbove(archive, path, "opaque");
    return entry ? { archive, path, entry } : [];
  });
  return [...binariesOf(archive).map((entry) => ({ archive, path: entry.path, entry })), ...unseen];
}

function namesOf({ path, entry }: PackedBinary): string[] {
  const file = posix.basename(path);
  const label = entry.kind === "binary" ? entry.leaf?.label : undefined;
  const labels =
    label === undefined ? [] : [label, label.replace(/\/([^/:]+):\1$/, "/$1"), label.replace(/^.*[:/]/, "")];
  return [path, file, file.replace(/^lib(.+)\.dylib$/, "$1"), ...labels];
}

function notFound(name: string, all: readonly PackedBinary[], { findings }: LintResult): InputError {
  const meant = nearest(name, all.flatMap(namesOf));
  const broken = findings.some(({ rule }) => rule === "syntax-error")
    ? "errors hide some zips, which `lint` shows"
    : undefined;
  const hint = meant ? `did you mean ${meant}?` : (broken ?? "`explain` without a name lists them all");
  return new InputError(`no zip holds a binary named ${name}: ${hint}`);
}

/** Returns the binaries called `name`, or all of them without a name. Throws `InputError` when none has the name. */
export function findBinaries(name: string | undefined, result: LintResult): PackedBinary[] {
  const all = result.prediction.archives.flatMap(packedBinariesOf);
  if (name === undefined) return all;
  const named = all.filter((binary) => namesOf(binary).includes(name));
  if (named.length === 0) throw notFound(name, all, result);
  return named;
}
