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
/** A lint reads hundreds of these, so they are read and fetched together. */
const BUILD_FILE = /\.(gni?|py)$|(^|\/)(tools\/gn|ci\/builders\/.*\.json|\.ci\.yaml|DEPS)$/;

export interface BlobOptions {
  /** From `openFetcher`. Without it, nothing is fetched. */
  readonly fetcher: Git | undefined;
  /** Which version of the files these are, as it reads after a file's name: "as it was at the base". */
  readonly version: string;
  /** How to get the files without `--online`. `folder` holds all of them. */
  readonly remedy: (folder: string) => string;
}

/** The git that fetches blobs, with the settings by which git itself fills a partial clone. */
export function openFetcher(folder: string): Promise<Git> {
  const settings = ["fetch.negotiationAlgorithm=noop", "maintenance.auto=false", "gc.auto=0"];
  return openGit(folder, { online: true, settings });
}

export class BlobReader {
  private readonly contents = new Map<string, Buffer>();
  private readonly missing = new Set<string>();
  private readonly git: Git;

  /** `blobs` are all that may be asked for. */
  constructor(
    folder: string,
    private readonly blobs: readonly Blob[],
    private readonly options: BlobOptions,
  ) {
    this.git = new Git(folder);
  }

  /** Throws `InputError`. */
  read(blob: Blob): Buffer {
    const known = this.contents.get(blob.id);
    if (known) return known;
    const isBuildFile = BUILD_FILE.test(blob.path);
    const batch = isBuildFile ? this.blobs.filter(({ path }) => BUILD_FILE.test(path)) : [blob];
    const bytes = this.load(batch, blob);
    if (bytes) return bytes;

    // A folder that is packed is read whole, so one request brings all of it.
    const folder = parentPath(blob.path);
    const lacking = this.lacking(
      isBuildFile ? batch : this.blobs.filter(({ path }) => parentPath(path) === folder),
    );
    if (lacking.some(({ id }) => id === blob.id)) this.fetch(blob, lacking);
    else for (const { id } of lacking) this.missing.add(id);
    return this.load(batch, blob) ?? this.git.run(["cat-file", "blob", blob.id]);
  }

  /** Reads a batch in one process, and gives `wanted`. Some versions of git give up at the first missing blob. */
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

  private lacking(blobs: readonly Blob[]): Blob[] {
    // With --missing, no version of git fetches.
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
    const keys = this.git.ask(["config", "--type=bool", "--get-regexp", "^remote\\..*\\.promisor$"]);
    return (
      /^remote\.(.*)\.promisor true$/m.exec(keys ?? "")?.[1] ??
      this.git.ask(["config", "extensions.partialClone"])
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
