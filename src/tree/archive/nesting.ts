// Counts an input and all the archives inside it, in any format, against one set of limits.
import type { ByteSource } from "../../io/byte-source.js";
import { pastLimit, ZIP_LIMITS } from "../../io/limits.js";
import type { FileTree } from "../tree.js";

const UNITS = {
  entries: "entries",
  innerZips: "inner zips and other archives",
  inflatedBytes: "bytes when inflated",
  totalNameBytes: "bytes of names",
};

/** How much of `ZIP_LIMITS` an input has used. */
type Usage = Record<keyof typeof UNITS, number>;

/** Where an archive lies in its input. */
export interface Nesting {
  /** The name of the archive in messages. */
  readonly location: string;
  readonly depth: number;
  /** The archive's path in the input, with a trailing slash. It is empty for the input itself. */
  readonly prefix: string;
  /** The usage of the whole input. */
  readonly usage: Usage;
  /** The totals that this archive adds to. They are `usage`, or new totals if the archive has been counted before. */
  readonly totals: Usage;
  /** The locations of the inner archives that are already counted in `usage`. */
  readonly counted: Set<string>;
}

const nestingOf = new WeakMap<FileTree, Nesting>();

function noUsage(): Usage {
  return { entries: 0, innerZips: 0, inflatedBytes: 0, totalNameBytes: 0 };
}

export function outermost(location: string): Nesting {
  const usage = noUsage();
  return { location, depth: 0, prefix: "", usage, totals: usage, counted: new Set() };
}

/** Adds to one of the input's totals, and throws if that takes it past its limit. */
export function addUsage({ totals, location }: Nesting, what: keyof Usage, amount: number): void {
  totals[what] += amount;
  if (totals[what] > ZIP_LIMITS[what]) throw pastLimit(location, "it", ZIP_LIMITS[what], UNITS[what]);
}

/** Returns how much a name adds to `totalNameBytes`. A non-ASCII string may take two bytes for each character. */
export function nameMemoryBytes(name: string): number {
  const bytes = Buffer.byteLength(name);
  return bytes === name.length ? bytes : 2 * bytes;
}

/** Makes the archives inside `tree` count towards the limits of its input. */
export function recordNesting(tree: FileTree, nesting: Nesting): void {
  nestingOf.set(tree, nesting);
}

/**
 * Runs `use` on the bytes of the archive at `path`. Its contents count towards the limits once, however often it is
 * opened.
 */
export async function withInnerSource<T>(
  tree: FileTree,
  path: string,
  use: (source: ByteSource, nesting: Nesting) => Promise<T>,
): Promise<T> {
  const outer = nestingOf.get(tree);
  const location = outer ? `${outer.location}/${path}` : path;
  const { depth, prefix, usage, counted } = outer ?? outermost(location);
  if (depth >= ZIP_LIMITS.depth)
    throw pastLimit(location, "it", ZIP_LIMITS.depth, "zips inside zips, or other archives");
  const totals = counted.has(location) ? noUsage() : usage;
  counted.add(location);
  const nesting = { location, depth: depth + 1, prefix: `${prefix}${path}/`, usage, totals, counted };
  addUsage(nesting, "innerZips", 1);
  const source = await tree.open(path);
  try {
    return await use(source, nesting);
  } finally {
    source.close();
  }
}
