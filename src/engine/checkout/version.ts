// Determines a checkout's engine version, by the rules of Flutter's bin/internal/update_engine_version.sh and
// content_aware_hash.sh.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { ENGINE_FOLDER, isSparse, repositoryOf } from "../../git/repository.js";
import { openGit } from "../../git/run.js";
import type { Git } from "../../git/run.js";
import { InputError } from "../../model/errors.js";
import { decodeText } from "../../model/text.js";
import { folderTree } from "../../tree/folder.js";
import { readIfPresent } from "../../tree/tree.js";

export interface EngineVersion {
  hash: string;
  /** Where the hash came from, such as "bin/internal/engine.version". */
  source: string;
}

const VERSION_FILE = "bin/internal/engine.version";
const HASHED_PATHS = ["DEPS", "engine", "bin/internal/release-candidate-branch.version"];
const RELEASE_BRANCH =
  /^(main|master|stable|beta|gh-readonly-queue\/master\/pr-.*|flutter-.*-candidate\..*)$/;

/** Checks that a version is safe as one segment of a URL. A fork's version need not be a git hash. */
function parseVersion(text: string, source: string): EngineVersion {
  const hash = text.trim();
  if (!/^\w[\w.+-]*$/.test(hash)) {
    throw new InputError(`${source} must be an engine hash, not ${JSON.stringify(hash.slice(0, 80))}`);
  }
  return { hash, source };
}

/** Returns the commit to hash. A development branch uses the artifacts of the commit that it forked from. */
function hashedCommit(git: Git, root: string): { commit: string; name: string } {
  const head = { commit: "HEAD", name: "HEAD" };
  const branch = git.query(["symbolic-ref", "--quiet", "--short", "HEAD"]);
  if (branch === undefined ? process.env["LUCI_CONTEXT"] : RELEASE_BRANCH.test(branch)) return head;
  if (existsSync(join(root, ".git", "shallow"))) return head;
  const remote = git.query(["config", "--get", "remote.upstream.url"]) === undefined ? "origin" : "upstream";
  for (const trunk of [`${remote}/master`, `${remote}/main`]) {
    const commit = git.commitOf(trunk) && git.query(["merge-base", "HEAD", trunk]);
    if (commit) return { commit, name: `the merge base with ${trunk}` };
  }
  return head;
}

/** Returns the engine version of a checkout. `given` is the value of `--engine`. Throws `InputError`. */
export async function resolveEngineVersion(gnRoot: string, given?: string): Promise<EngineVersion> {
  if (given !== undefined) return parseVersion(given, "--engine");
  const prebuilt = process.env["FLUTTER_PREBUILT_ENGINE_VERSION"];
  if (prebuilt) return parseVersion(prebuilt, "FLUTTER_PREBUILT_ENGINE_VERSION");

  const unknown = (why: string) =>
    new InputError(`cannot tell the engine version, as ${why}: pass --engine HASH`);
  const root = repositoryOf(gnRoot);
  if (root === undefined) throw unknown(`${gnRoot} is in no git repository`);
  const git = await openGit(root);
  if (git.query(["ls-files", "--", VERSION_FILE])) {
    const isLeftOut = isSparse(root) && !existsSync(join(root, VERSION_FILE));
    const bytes = isLeftOut
      ? git.run(["cat-file", "blob", `:${VERSION_FILE}`])
      : readIfPresent(folderTree(root), VERSION_FILE);
    if (!bytes) throw unknown(`${VERSION_FILE} is tracked but has been deleted`);
    return parseVersion(decodeText(bytes).text, VERSION_FILE);
  }
  const head = git.commitOf("HEAD");
  if (!head) throw unknown(`${root} has no commit`);
  // Before the monorepo, the engine had a repository of its own, and its zips were published by commit.
  if (root === resolve(gnRoot, ENGINE_FOLDER)) return { hash: head, source: "the engine's HEAD commit" };

  const { commit, name } = hashedCommit(git, root);
  const listing = git.run(["ls-tree", commit, "--", ...HASHED_PATHS]);
  if (listing.length === 0) throw unknown(`${root} has neither DEPS nor engine at ${name}`);
  const hash = git.run(["hash-object", "--stdin"], listing).toString().trim();
  return { hash, source: `the content hash of ${name}` };
}
