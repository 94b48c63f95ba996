// The limits that an input shares with every archive inside it, whatever their formats.
import type { ByteSource } from "../../io/byte-source.js";
import { pastLimit, ZIP_LIMITS } from "../../io/limits.js";
import type { FileTree } from "../tree.js";

const UNITS = {
  entries: "entries",
  innerZips: "inner zips and other archives",
  inflatedBytes: "bytes when inflated",
  totalNameBytes: "bytes of names",
};

/** What an input has used of `ZIP_LIMITS`. */
type Usage = Record<keyof typeof UNITS, number>;

/** Where an archive lies in its input. */
export interface Nesting {
  /** Names the archive in messages. */
  readonly location: string;
  readonly depth: number;
  /** The archive's own path in the input, with its slash. Empty for the input itself. */
  readonly prefix: string;
  /** Of the whole input. */
  readonly usage: Usage;
  /** What this archive adds to: `usage`, or a fresh count when the archive has been opened before. */
  readonly charged: Usage;
  /** The inner archives that `usage` holds already, by location. */
  readonly counted: Set<string>;
}

const nestingOf = new WeakMap<FileTree, Nesting>();

function noUsage(): Usage {
  return { entries: 0, innerZips: 0, inflatedBytes: 0, totalNameBytes: 0 };
}

export function outermost(location: string): Nesting {
  const usage = noUsage();
  return { location, depth: 0, prefix: "", usage, charged: usage, counted: new Set() };
}

export function spend({ charged, location }: Nesting, what: keyof Usage, amount: number): void {
  charged[what] += amount;
  if (charged[what] > ZIP_LIMITS[what]) throw pastLimit(location, "it", ZIP_LIMITS[what], UNITS[what]);
}

/** What a name counts towards `totalNameBytes`. Beyond ASCII, a string may take two bytes for each character. */
export function nameCost(name: string): number {
  const bytes = Buffer.byteLength(name);
  return bytes === name.length ? bytes : 2 * bytes;
}

/** Makes the archives inside `tree` count towards the limits of its input. */
export function recordNesting(tree: FileTree, nesting: Nesting): void {
  nestingOf.set(tree, nesting);
}

/** Runs `use` on the bytes of the archive at `path`. What it holds counts once, however often it is opened. */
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
  const charged = counted.has(location) ? noUsage() : usage;
  counted.add(location);
  const nesting = { location, depth: depth + 1, prefix: `${prefix}${path}/`, usage, charged, counted };
  spend(nesting, "innerZips", 1);
  const source = await tree.open(path);
  try {
    return await use(source, nesting);
  } finally {
    source.close();
  }
}
