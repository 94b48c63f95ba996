// Reads a checkout as it was at the merge base of a change.
import { join, posix, relative, resolve, sep } from "node:path";
import { InputError } from "../model/errors.js";
import { compareText } from "../model/text.js";
import type { MemoryFile } from "../tree/memory.js";
import { overlayTree } from "../tree/overlay.js";
import type { FileTree } from "../tree/tree.js";
import { BlobReader, openFetcher } from "./blobs.js";
import { changesIn } from "./changes.js";
import type { Changes } from "./changes.js";
import { ENGINE_FOLDER, repositoryOf } from "./repository.js";
import { Git, nulSeparated, openGit, withoutFilters } from "./run.js";
import { TOP_FILES } from "./work-tree.js";
import type { Top, WorkTree } from "./work-tree.js";

/** A GN root as it was before a change. Paths are relative to the GN root. */
export interface Base {
  /** The merge base. */
  readonly commit: string;
  readonly tree: FileTree;
  /** The top of the checkout. Above the GN root, only `TOP_FILES` have their contents from the base. */
  readonly top: Top;
  /**
   * Every file that was added, removed or changed since the base, sorted. A renamed file appears under both names. A
   * file above the GN root has a path such as `../../DEPS`.
   */
  readonly changed: readonly string[];
  /** Maps a renamed file's path at the base to its path now. */
  readonly renamed: ReadonlyMap<string, string>;
}

async function mergeBase(git: Git, ref: string): Promise<string> {
  // If this fails, the checks below give a better message than git does.
  const base = await git.queryAsync(["merge-base", ref, "HEAD"]).catch(() => undefined);
  if (base) return base.trim();
  if (!git.commitOf("HEAD")) throw new InputError("--base needs a repository with at least one commit");
  const commit = git.commitOf(ref);
  if (git.query(["rev-parse", "--is-shallow-repository"]) === "true") {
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

/** Returns the changed files as they were at the base. Each is read on first use, as most are not build files. */
function contentsOf({ before }: Changes, folder: string, commit: string, fetcher: Git | undefined) {
  const reader = new BlobReader(
    folder,
    [...before.values()].filter((blob) => blob !== undefined),
    {
      fetcher,
      version: "as it was at the base",
      remedy: () => `first run \`git diff --stat ${commit.slice(0, 12)}\`, which fetches every changed file`,
    },
  );
  const contents = new Map<string, MemoryFile | undefined>();
  for (const [path, blob] of before) {
    const link = blob?.isLink && {
      get link() {
        return reader.read(blob).toString();
      },
    };
    contents.set(path, link || (blob && (() => reader.read(blob))));
  }
  return contents;
}

/** Returns the checkout at the merge base of `ref` and HEAD. Unchanged and ignored files come from the work tree. */
export async function readBase(checkout: WorkTree, ref: string): Promise<Base> {
  const { root, top, online } = checkout;
  if (ref === "" || ref.startsWith("-"))
    throw new InputError(`--base needs a branch or commit, not "${ref}"`);
  const repository = repositoryOf(root);
  if (repository === undefined) throw new InputError(`--base needs a git repository, and ${root} is in none`);
  // git runs in the top folder or, when the repository starts below that, in the repository's folder.
  const prefix =
    repository.length > top.root.length ? relative(top.root, repository).replaceAll(sep, "/") : "";
  const git = new Git(join(top.root, prefix));
  const paths = prefix === "" && top.gnRoot !== "" ? [top.gnRoot, ...Object.values(TOP_FILES)] : ["."];
  const engine = resolve(root, checkout.tree.kind(ENGINE_FOLDER) === "folder" ? ENGINE_FOLDER : ".");
  const [commit, settings, others, isIgnored] = await Promise.all([
    mergeBase(git, ref),
    withoutFilters(git),
    git.queryAsync(["ls-files", "-z", "--others", "--exclude-standard", "--", ...paths]),
    engine !== repository && git.queryAsync(["check-ignore", engine]),
  ]);
  // Ignored files count as unchanged, so every fault would be taken for one that the base already had.
  if (isIgnored)
    throw new InputError(
      `--base has nothing to compare with: the repository at ${repository} ignores ${engine}`,
    );

  const comparison = { commit, tree: top.tree, prefix, paths, untracked: nulSeparated(others) };
  const found = changesIn(
    online ? await openGit(git.folder, { online, settings }) : new Git(git.folder, { settings }),
    comparison,
  );
  const changes = contentsOf(found, git.folder, commit, online ? await openFetcher(git.folder) : undefined);
  const fromGnRoot = (path: string) => posix.relative(`/${top.gnRoot}`, `/${path}`);
  const changed = Array.from(changes, ([path, file]) => [fromGnRoot(path), file] as const);
  return {
    commit,
    tree: overlayTree(checkout.tree, new Map(changed.filter(([path]) => !path.startsWith("../")))),
    top: { ...top, tree: overlayTree(top.tree, changes) },
    changed: changed.map(([path]) => path).sort(compareText),
    renamed: new Map(Array.from(found.renamed, ([from, to]) => [fromGnRoot(from), fromGnRoot(to)])),
  };
}
