// Reads the files that a sparse checkout leaves out, in the version that the index records.
import { compareText } from "../model/text.js";
import { memoryTree } from "../tree/memory.js";
import type { FileTree } from "../tree/tree.js";
import { BlobReader, LINK_MODE, openFetcher } from "./blobs.js";
import type { Blob } from "./blobs.js";
import { Git, nulSeparated } from "./run.js";

/**
 * Matches "S <mode> <id> <stage>\t<path>". The tag S marks a file that is left out. A submodule's mode does not match.
 */
const LEFT_OUT = /^S (1[02]0\d{3}) (\w+) 0\t(.*)/s;

/** With `online`, the files that a partial clone lacks are fetched when they are read. Throws `InputError`. */
export async function openSparse(repository: string, online: boolean | undefined): Promise<SparseCheckout> {
  // A sparse index of a treeless clone lacks even the names of files.
  const git = online ? await openFetcher(repository) : new Git(repository);
  const index = git.run(["ls-files", "-z", "-t", "--stage"]);
  return new SparseCheckout(repository, index, online ? git : undefined);
}

export class SparseCheckout {
  /** The files that are left out, with paths from the top of the repository. */
  private readonly leftOut: readonly Blob[];
  private readonly paths: ReadonlySet<string>;

  constructor(
    readonly repository: string,
    index: Buffer,
    private readonly fetcher: Git | undefined,
  ) {
    this.leftOut = nulSeparated(index).flatMap((line) => {
      const [, mode, id, path] = LEFT_OUT.exec(line) ?? [];
      return id && path ? { path, id, isLink: mode === LINK_MODE } : [];
    });
    this.paths = new Set(this.leftOut.map(({ path }) => path));
  }

  leavesOut(path: string): boolean {
    return this.paths.has(path);
  }

  /**
   * Returns `disk` with the left-out files added. `place` maps a path in the repository to its path in that tree, or to
   * undefined when it is outside. A file on disk takes precedence over the index.
   */
  complete(disk: FileTree, place: (path: string) => string | undefined): FileTree {
    const blobs = new Map<string, Blob>();
    for (const blob of this.leftOut) {
      const path = place(blob.path);
      if (path !== undefined) blobs.set(path, blob);
    }
    const reader = new BlobReader(this.repository, [...blobs.values()], {
      fetcher: this.fetcher,
      version: "(the sparse checkout leaves it out)",
      remedy: (folder) => `run \`git sparse-checkout ${folder === "" ? "disable" : `add ${folder}`}\``,
    });
    const stored = memoryTree(
      Object.fromEntries(Array.from(blobs, ([path, blob]) => [path, () => reader.read(blob)])),
    );
    const isStored = (path: string) => blobs.has(path) && !disk.kind(path);
    const owner = (path: string) => (isStored(path) ? stored : disk);
    return {
      kind: (path) => disk.kind(path) ?? (blobs.get(path)?.isLink ? "link" : stored.kind(path)),
      list: (folder) => [...new Set([...disk.list(folder), ...stored.list(folder)])].sort(compareText),
      readLink: (path) => (isStored(path) ? stored.read(path).toString() : disk.readLink(path)),
      size: (path) => owner(path).size(path),
      read: (path) => owner(path).read(path),
      head: (path, length) => owner(path).head(path, length),
      open: (path) => owner(path).open(path),
    };
  }
}
