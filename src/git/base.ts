import { createHash } from "node:crypto";
import { join, posix, relative, resolve, sep } from "node:path";
import { InputError, messageOf } from "../model/errors.js";
import { compareText } from "../model/text.js";
import type { MemoryFile } from "../tree/memory.js";
import { overlayTree } from "../tree/overlay.js";
import { childPath, MAX_READ_BYTES } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import { ENGINE_FOLDER, repositoryOf } from "./repository.js";
import { nulSeparated, openGit } from "./run.js";
import type { Git } from "./run.js";
import { TOP_FILES } from "./work-tree.js";
import type { Top, WorkTree } from "./work-tree.js";

/** A GN root as it was before a change. Paths are relative to the GN root. */
export interface Base {
  /** The merge base. */
  readonly commit: string;
  readonly tree: FileTree;
  /** Above the GN root, only `TOP_FILES` are as they were. */
  readonly top: Top;
  /**
   * Every file that was added, removed or changed since, sorted. Both names of a renamed file are among them. One
   * above the GN root reads as `../../DEPS`.
   */
  readonly changed: readonly string[];
  /** From a file's path at the base to its path now. */
  readonly renamed: ReadonlyMap<string, string>;
}

interface Blob {
  readonly id: string;
  readonly isLink: boolean;
}

const ABSENT_MODE = "000000";
const LINK_MODE = "120000";
const SHA1_LENGTH = 40;
/** Untracked files there were fetched, not written as part of the change. */
const THIRD_PARTY = /(^|\/)third_party\//;

function mergeBase(git: Git, ref: string): string {
  const commitOf = (name: string) => git.ask(["rev-parse", "--verify", "--quiet", `${name}^{commit}`]);
  if (!commitOf("HEAD")) throw new InputError("--base needs a repository with at least one commit");
  const commit = commitOf(ref);
  const base = commit && git.ask(["merge-base", commit, "HEAD"]);
  if (base) return base;
  if (git.ask(["rev-parse", "--is-shallow-repository"]) === "true") {
    const fetch = `git fetch --unshallow origin${commit ? "" : " '+refs/heads/*:refs/remotes/origin/*'"}`;
    throw new InputError(
      `this shallow clone lacks the merge base of ${ref} and HEAD: run \`${fetch}\`, or set fetch-depth: 0 on actions/checkout`,
    );
  }
  throw new InputError(
    commit
      ? `${ref} and HEAD have no commit in common`
      : `${ref} names no commit: check its spelling, or run \`git fetch\``,
  );
}

/** The files that may differ from `commit`, with what each was there. git goes by their times and sizes. */
function candidates(git: Git, commit: string, prefix: string, paths: readonly string[]) {
  const before = new Map<string, Blob | undefined>();
  const renamed = new Map<string, string>();

  for (const path of nulSeparated(
    git.run(["ls-files", "-z", "--others", "--exclude-standard", "--", ...paths]),
  )) {
    // A name that ends in a slash is a repository of its own.
    if (!path.endsWith("/") && !THIRD_PARTY.test(path)) before.set(childPath(prefix, path), undefined);
  }

  const flags = ["-z", "--raw", "--relative", "--find-renames", "--ignore-submodules=all"];
  const pending = nulSeparated(git.run(["diff-index", ...flags, commit, "--", ...paths])).reverse();
  const nextPath = () => childPath(prefix, pending.pop() ?? "");
  // ":<old mode> <new mode> <old id> <new id> <status>", the path and, for a rename, the new path.
  for (let header = pending.pop(); header !== undefined; header = pending.pop()) {
    const [mode, , id = "", , status] = header.slice(1).split(" ");
    const path = nextPath();
    before.set(path, mode === ABSENT_MODE ? undefined : { id, isLink: mode === LINK_MODE });
    if (status?.startsWith("R")) {
      const newPath = nextPath();
      renamed.set(path, newPath);
      before.set(newPath, undefined);
    }
  }
  return { before, renamed };
}

/** The id that git would give the file or link at `path`. */
function blobId(tree: FileTree, path: string, algorithm: string): string | undefined {
  const kind = tree.kind(path);
  if (kind !== "link" && (kind !== "file" || tree.size(path) > MAX_READ_BYTES)) return undefined;
  const bytes = kind === "link" ? Buffer.from(tree.readLink(path)) : tree.read(path);
  return createHash(algorithm).update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

/** A file is read from git only if it is needed, as most of a change is not build files. */
function contentOf(git: Git, path: string, { id, isLink }: Blob): MemoryFile {
  let bytes: Buffer | undefined;
  function read(): Buffer {
    try {
      return (bytes ??= git.run(["cat-file", "blob", id]));
    } catch (error) {
      const hint = "in a partial clone, `git diff REF` fetches what is missing";
      throw new InputError(`cannot read ${path} as it was at the base (${hint}): ${messageOf(error)}`);
    }
  }
  return isLink ? { link: read().toString() } : read;
}

/** The checkout at the merge base of `ref` and HEAD. The work tree supplies all that is unchanged or ignored. */
export async function readBase(checkout: WorkTree, ref: string): Promise<Base>;
export async function readBase(gnRoot: string, tree: FileTree, ref: string): Promise<Base>;
export async function readBase(a: WorkTree | string, b: FileTree | string, c?: string): Promise<Base> {
  const checkout =
    typeof a === "string"
      ? { root: a, tree: b as FileTree, top: { root: a, tree: b as FileTree, gnRoot: "" } }
      : a;
  const ref = c ?? (b as string);
  const { root, top } = checkout;
  if (ref === "" || ref.startsWith("-"))
    throw new InputError(`--base needs a branch or commit, not "${ref}"`);
  const repository = repositoryOf(root);
  if (repository === undefined) throw new InputError(`--base needs a git repository, and ${root} is in none`);
  // git runs in the top folder or, where the repository starts below that, in the repository's own.
  const prefix =
    repository.length > top.root.length ? relative(top.root, repository).replaceAll(sep, "/") : "";
  const git = await openGit(join(top.root, prefix));
  const commit = mergeBase(git, ref);
  // Ignored files count as unchanged, so every fault would pass as old.
  const engine = resolve(root, checkout.tree.kind(ENGINE_FOLDER) === "folder" ? ENGINE_FOLDER : ".");
  if (engine !== repository && git.ask(["check-ignore", engine])) {
    throw new InputError(
      `--base has nothing to compare with: the repository at ${repository} ignores ${engine}`,
    );
  }

  const { tree } = top;
  const paths = prefix === "" && top.gnRoot !== "" ? [top.gnRoot, ...TOP_FILES] : ["."];
  const { before, renamed } = candidates(git, commit, prefix, paths);
  const algorithm = commit.length === SHA1_LENGTH ? "sha1" : "sha256";
  const changes = new Map<string, MemoryFile | undefined>();
  const removedById = new Map<string | undefined, string>();
  for (const [path, blob] of before) {
    const kind = tree.kind(path);
    const same = blob
      ? blob.isLink === (kind === "link") && blob.id === blobId(tree, path, algorithm)
      : !kind;
    if (!same) changes.set(path, blob && contentOf(git, path, blob));
    if (blob && !kind && !renamed.has(path)) removedById.set(blob.id, path);
  }
  // git finds only the renames that are staged.
  for (const [path, blob] of removedById.size > 0 ? before : []) {
    const from = blob ? undefined : removedById.get(blobId(tree, path, algorithm));
    if (from !== undefined) renamed.set(from, path);
  }
  const fromGnRoot = (path: string) => posix.relative(`/${top.gnRoot}`, `/${path}`);
  const changed = Array.from(changes, ([path, file]) => [fromGnRoot(path), file] as const);
  return {
    commit,
    tree: overlayTree(checkout.tree, new Map(changed.filter(([path]) => !path.startsWith("../")))),
    top: { ...top, tree: overlayTree(tree, changes) },
    changed: changed.map(([path]) => path).sort(compareText),
    renamed: new Map(Array.from(renamed, ([from, to]) => [fromGnRoot(from), fromGnRoot(to)])),
  };
}
