// Finds the files of a work tree that differ from a commit.
import { createHash } from "node:crypto";
import { InputError } from "../model/errors.js";
import { childPath, MAX_READ_BYTES } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import { LINK_MODE } from "./blobs.js";
import type { Blob } from "./blobs.js";
import { nulSeparated } from "./run.js";
import type { Git } from "./run.js";

/** A commit and the files to compare with it. `prefix` is the path in `tree` of the folder where git runs. */
export interface Comparison {
  readonly commit: string;
  readonly tree: FileTree;
  readonly prefix: string;
  /** The files and folders to compare, as paths from the folder where git runs. */
  readonly paths: readonly string[];
  /** The files in `paths` that git neither tracks nor ignores. */
  readonly untracked: readonly string[];
}

export interface Changes {
  /** Maps each changed file to its blob at the commit, or to undefined when the file is new. */
  readonly before: ReadonlyMap<string, Blob | undefined>;
  /** Maps a renamed file's path at the commit to its path now. */
  readonly renamed: ReadonlyMap<string, string>;
}

const ABSENT_MODE = "000000";
const SHA1_LENGTH = 40;
/** Untracked files in third_party were fetched, and are not part of the change. */
const THIRD_PARTY = /(^|\/)third_party\//;

export function changesIn(git: Git, comparison: Comparison): Changes {
  const { commit, tree } = comparison;
  const { before, renamed, certain } = possibleChanges(git, comparison);
  const idOf = (path: string) => blobId(tree, path, commit.length === SHA1_LENGTH ? "sha1" : "sha256");
  const removedById = new Map<string | undefined, string>();
  for (const [path, blob] of before) {
    const kind = tree.kind(path);
    const same = blob
      ? !certain.has(path) && blob.isLink === (kind === "link") && blob.id === idOf(path)
      : !kind;
    if (same) before.delete(path);
    if (blob && !kind && !renamed.has(path)) removedById.set(blob.id, path);
  }
  // git finds only staged renames, so the others are matched here by their contents.
  for (const [path, blob] of removedById.size > 0 ? before : []) {
    const from = blob || certain.has(path) ? undefined : removedById.get(idOf(path));
    if (from !== undefined) renamed.set(from, path);
  }
  return { before, renamed };
}

/**
 * Returns the files that may differ, which git decides by their times and sizes. The files in `certain` are known to
 * differ, so they need not be read. That matters because a partial clone may lack them.
 */
function possibleChanges(git: Git, { commit, prefix, paths, untracked }: Comparison) {
  const before = new Map<string, Blob | undefined>();
  const renamed = new Map<string, string>();
  const certain = new Set<string>();

  for (const path of untracked) {
    // A name that ends in a slash is a repository of its own.
    if (!path.endsWith("/") && !THIRD_PARTY.test(path)) before.set(childPath(prefix, path), undefined);
  }

  const pending = nulSeparated(rawDiff(git, commit, paths)).reverse();
  const nextPath = () => childPath(prefix, pending.pop() ?? "");
  // A record is ":<old mode> <new mode> <old id> <new id> <status>", the path and, for a rename, the new path.
  for (let header = pending.pop(); header !== undefined; header = pending.pop()) {
    const [mode, , id = "", newId = "", status] = header.slice(1).split(" ");
    const path = nextPath();
    const newPath = status?.startsWith("R") ? nextPath() : path;
    before.set(newPath, undefined);
    if (mode !== ABSENT_MODE) before.set(path, { path, id, isLink: mode === LINK_MODE });
    if (newPath !== path) renamed.set(path, newPath);
    if (newPath !== path || (newId !== id && /[^0]/.test(newId))) certain.add(newPath);
  }
  return { before, renamed, certain };
}

function rawDiff(git: Git, commit: string, paths: readonly string[]): Buffer {
  const diff = (renames: string) =>
    git.run([
      "diff-index",
      "-z",
      "--raw",
      "--relative",
      "--ignore-submodules=all",
      renames,
      commit,
      "--",
      ...paths,
    ]);
  try {
    return diff("--find-renames");
  } catch (error) {
    // To find a file that was both renamed and edited, git needs contents that a partial clone may lack.
    if (error instanceof InputError) return diff("--find-renames=100%");
    throw error;
  }
}

/** Returns the id that git would give the file or link at `path`. */
function blobId(tree: FileTree, path: string, algorithm: string): string | undefined {
  const kind = tree.kind(path);
  if (kind !== "link" && (kind !== "file" || tree.size(path) > MAX_READ_BYTES)) return undefined;
  const bytes = kind === "link" ? Buffer.from(tree.readLink(path)) : tree.read(path);
  return createHash(algorithm).update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}
