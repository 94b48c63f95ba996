// Reads files from git's object store, and fetches those that a partial clone lacks when that is allowed.
import { InputError } from "../model/errors.js";
import { count } from "../model/text.js";
import { parentPath } from "../tree/tree.js";
import { Git, openGit } from "./run.js";
import { NotFetched } from "./work-tree.js";

/** A file or link as git stores it. */
export interface Blob {
  readonly path: string;
  readonly id: string;
  readonly isLink: boolean;
}

export const LINK_MODE = "120000";
/** A lint reads hundreds of build files, so they are read and fetched in one batch. */
const BUILD_FILE = /\.(gni?|py)$|(^|\/)(tools\/gn|ci\/builders\/.*\.json|\.ci\.yaml|DEPS)$/;

export interface BlobOptions {
  /** The result of `openFetcher`. Without it, nothing is fetched. */
  readonly fetcher: Git | undefined;
  /** The words that follow a file's name in messages to say which version is meant, such as "as it was at the base". */
  readonly version: string;
  /** Says how to get the files without `--online`. `folder` contains all of them. */
  readonly remedy: (folder: string) => string;
}

/** Returns a `Git` that may fetch blobs, with the settings that git itself uses to fill a partial clone. */
export function openFetcher(folder: string): Promise<Git> {
  const settings = ["fetch.negotiationAlgorithm=noop", "maintenance.auto=false", "gc.auto=0"];
  return openGit(folder, { online: true, settings });
}

export class BlobReader {
  private readonly contents = new Map<string, Buffer>();
  private readonly missing = new Set<string>();
  private readonly git: Git;

  /** `blobs` lists every blob that may be read. */
  constructor(
    folder: string,
    private readonly blobs: readonly Blob[],
    private readonly options: BlobOptions,
  ) {
    this.git = new Git(folder);
  }

  /** Returns a blob's contents, and fetches it first if that is needed and allowed. Throws `InputError`. */
  read(blob: Blob): Buffer {
    const known = this.contents.get(blob.id);
    if (known) return known;
    const isBuildFile = BUILD_FILE.test(blob.path);
    const batch = isBuildFile ? this.blobs.filter(({ path }) => BUILD_FILE.test(path)) : [blob];
    const bytes = this.load(batch, blob);
    if (bytes) return bytes;

    // A packed folder is read whole, so one request fetches all its files.
    const folder = parentPath(blob.path);
    const lacking = this.findMissing(
      isBuildFile ? batch : this.blobs.filter(({ path }) => parentPath(path) === folder),
    );
    if (lacking.some(({ id }) => id === blob.id)) this.fetch(blob, lacking);
    else for (const { id } of lacking) this.missing.add(id);
    return this.load(batch, blob) ?? this.git.run(["cat-file", "blob", blob.id]);
  }

  /**
   * Reads a batch in one process. Returns undefined when `wanted` was not read, which can also happen because some
   * versions of git stop at the first missing blob.
   */
  private load(batch: readonly Blob[], wanted: Blob): Buffer | undefined {
    const unread = batch.filter(({ id }) => !this.contents.has(id) && !this.missing.has(id));
    let output: Buffer;
    try {
      output = this.git.run(["cat-file", "--batch", "--buffer"], idLines(unread));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
    // Each answer is "<id> blob <size>" and the bytes, or "<id> missing", and ends with a newline.
    for (let start = 0; start < output.length;) {
      const end = output.indexOf("\n", start) + 1;
      const [id = "", , size] = output.toString("latin1", start, end).split(" ");
      if (size !== undefined) this.contents.set(id, output.subarray(end, end + Number(size)));
      start = size === undefined ? end : end + Number(size) + 1;
    }
    return this.contents.get(wanted.id);
  }

  private findMissing(blobs: readonly Blob[]): Blob[] {
    // With --missing, no version of git fetches the objects that it lacks.
    const flags = ["--objects", "--missing=allow-any", "--ignore-missing", "--stdin"];
    const present = new Set(
      this.git
        .run(["rev-list", ...flags], idLines(blobs))
        .toString()
        .split(/\s+/),
    );
    return blobs.filter(({ id }) => !present.has(id));
  }

  private fetch(wanted: Blob, lacking: readonly Blob[]): void {
    const { fetcher, version, remedy } = this.options;
    const others = lacking.length > 1 ? `, and ${count(lacking.length - 1, "other file")} like it` : "";
    const what = `${wanted.path} ${version}${others}`;
    const remote = this.promisorRemote();
    if (remote === undefined)
      throw new NotFetched(
        `the repository at ${this.git.folder} lacks ${what}, and has no remote to fetch from`,
      );
    if (!fetcher)
      throw new NotFetched(
        `this partial clone lacks ${what}: pass --online to fetch what is needed, or ${remedy(commonFolder(lacking))}`,
      );
    const flags = ["--no-tags", "--no-write-fetch-head", "--recurse-submodules=no", "--filter=blob:none"];
    fetcher.run(["fetch", ...flags, "--stdin", "--", remote], idLines(lacking));
    for (const { id } of lacking) this.missing.delete(id);
  }

  private promisorRemote(): string | undefined {
    const keys = this.git.query(["config", "--type=bool", "--get-regexp", "^remote\\..*\\.promisor$"]);
    return (
      /^remote\.(.*)\.promisor true$/m.exec(keys ?? "")?.[1] ??
      this.git.query(["config", "extensions.partialClone"])
    );
  }
}

function commonFolder(blobs: readonly Blob[]): string {
  let folder = parentPath(blobs[0]?.path ?? "");
  while (folder !== "" && !blobs.every(({ path }) => path.startsWith(`${folder}/`)))
    folder = parentPath(folder);
  return folder;
}

function idLines(blobs: readonly Blob[]): string {
  return [...new Set(blobs.map(({ id }) => `${id}\n`))].join("");
}
