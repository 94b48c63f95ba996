// Matches a real archive to one of the zips that a checkout publishes.
import { sep } from "node:path";
import { isUrl } from "../io/url.js";
import { InputError } from "../model/errors.js";
import { binariesOf } from "../model/facts/archive.js";
import type { Archive } from "../model/facts/archive.js";
import { nearest } from "../model/text.js";
import { baseName } from "../tree/tree.js";

/** Throws when `name` is not among `names`. The error suggests the closest name. */
export function checkZipName(name: string, names: readonly string[]): void {
  if (names.includes(name)) return;
  const suggestion = names.find((it) => baseName(it) === name) ?? nearest(name, names);
  const hint = suggestion
    ? `did you mean ${suggestion}?`
    : "`codesign-audit explain` lists the published zips";
  throw new InputError(`the checkout publishes no zip named ${name}: ${hint}`);
}

/**
 * Converts a URL or host path to the path of a zip. A folder is treated as the zip that it was unpacked from.
 */
function zipPathOf(location: string): string {
  const path = isUrl(location) ? new URL(location).pathname : location.replaceAll(sep, "/");
  return path.replace(/(\.zip)?$/, ".zip");
}

/** Returns the longest of `names` that a URL or absolute path ends with. */
export function zipNameAt(location: string, names: readonly string[]): string | undefined {
  const path = zipPathOf(location);
  return names.filter((name) => path.endsWith(`/${name}`)).sort((a, b) => b.length - a.length)[0];
}

/** Returns the paths that hold code. Paths inside an opaque folder are known only from the lists. */
function codePaths(archive: Archive): Set<string> {
  const listed = archive.lists.flatMap(({ entries }) => entries.map(({ text }) => text));
  return new Set([...binariesOf(archive).map(({ path }) => path), ...listed]);
}

function architectures(archive: Archive): Set<string> {
  return new Set(binariesOf(archive).flatMap((binary) => binary.architectures));
}

/** Returns the Jaccard index of two sets, from 0 when they share nothing to 1 when they are equal. */
function overlap(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  const shared = [...a].filter((item) => b.has(item)).length;
  return shared && shared / (a.size + b.size - shared);
}

function keepBest(candidates: readonly Archive[], score: (candidate: Archive) => number): Archive[] {
  const scores = candidates.map(score);
  const best = Math.max(...scores);
  return candidates.filter((_, index) => scores[index] === best);
}

export function sharesCode(archive: Archive, candidate: Archive): boolean {
  return overlap(codePaths(archive), codePaths(candidate)) > 0;
}

/**
 * Returns the candidates that are tied for being most similar to an archive. `location` is the archive's URL
 * or absolute path.
 */
export function mostSimilarArchives(
  archive: Archive,
  location: string,
  candidates: readonly Archive[],
): readonly Archive[] {
  const similarityBy = (traits: (it: Archive) => ReadonlySet<string>) => {
    const own = traits(archive);
    return (candidate: Archive) => overlap(own, traits(candidate));
  };
  const fileName = baseName(zipPathOf(location));
  return [
    similarityBy(codePaths),
    ({ name }: Archive) => Number(baseName(name) === fileName),
    similarityBy(architectures),
    similarityBy(({ entries }) => new Set(entries.keys())),
  ].reduce(keepBest, candidates);
}
